"""``psi``, ``assess`` and the Python names, and what all commands have in common."""

from contextlib import chdir

import pytest

from tests.contract.session import has_kana, only

_BURST = "burst.csv --unit m/s2 --dt 0.02 --station SYN009 --lat 33.6186 --lon 130.4078"
_COMMANDS = "psi assess calibrate survey states quay surrogate loss plan export account backup restore import doctor serve"


def every_command_has_help_in_both_languages(s):
    for command in _COMMANDS.split():
        assert has_kana(s.run(f"{command} --help --lang ja"))
        assert "--lang" in s.run(f"{command} --help --lang en")


def refusals_are_one_line_on_standard_error(s):
    s.run("psi absent.csv")
    s.run("psi burst.csv --format json")
    s.run("assess nonsense.txt --format json")
    s.run("assess classes.csv --model other")
    s.run("assess classes.csv --output ranking.other")
    s.run("psi classes.csv --no-such-flag")
    s.run("no-such-command")
    assert has_kana(s.run("psi absent.csv --lang ja"))
    assert not has_kana(s.run("psi absent.csv --lang en"))


def psi_of_a_waveform(s):
    s.run(f"psi {_BURST} --format json")
    s.run(f"psi {_BURST} --format csv")
    assert "SYN009" in s.run(f"psi {_BURST}")


def psi_of_tables(s):
    s.run("psi dated.csv --format json")
    s.run("psi doubts.csv --format json")
    s.run("psi book.xlsx --sheet second --format json")
    s.run("psi both.csv --earthquake 2023-07-09 --format json")


def rejections_stay_out_of_the_result(s):
    rejected = s.run("psi faults.csv nonsense.txt --format json")["rejected"]
    s.run("psi faults.csv nonsense.txt --format csv")
    table = s.run("psi faults.csv nonsense.txt")
    assert not any(rejection["reason"] in table for rejection in rejected)


def assess_measured_ports(s):
    s.ports = ("JPWJM", "JPNNO", "JPKNZ", "JPKUH", "JPNAH")
    s.run("assess classes.csv --format json")
    s.ports = ("JPWJM", "JPKNZ")
    s.run("assess classes.csv --model nilim --format csv")
    s.run("assess classes.csv --model lognormal --format json")
    assert "Wajima" in s.run("assess classes.csv --lang en")
    assert "輪島港" in s.run("assess classes.csv --lang ja")


def assess_ports_in_doubt(s):
    s.ports = ("JPKUH", "JPNAH")
    s.run("assess doubts.csv --format json")


def assess_estimates_with_no_origin(s):
    s.ports = ("JPNNO", "JPFTX", "JPKNZ", "JPNAH")
    s.run("assess stations.csv --format json")


def assess_with_own_ports(s):
    s.ports = ("XA", "XB", "XC")
    s.run("assess stations.csv --ports ports.csv --format json")


def assess_lists_what_it_left_out(s):
    s.ports = ("JPUKB",)
    s.run("assess faults.csv --format json")


def assess_takes_what_files_do_not_say(s):
    s.ports = ("JPHKT",)
    s.run(f"assess {_BURST} --format json")
    s.run("assess book.xlsx --sheet second --format json")


def assess_chooses_one_earthquake(s):
    s.ports = ("JPUKB",)
    s.run("assess march.csv july.csv --format json", pick=only("ports"))
    s.run("assess march.csv july.csv --earthquake 2023-07-09 --format json", pick=only("ports"))


def assess_writes_files(s):
    s.ports = ("JPWJM", "JPKNZ")
    for ending in ("csv", "xlsx", "geojson", "pdf"):
        s.run(f"assess classes.csv --output ranking.{ending}")
        s.read(f"ranking.{ending}")


def python_gives_the_commands_json(s):
    import portquake

    s.ports = ("JPWJM", "XB")
    with chdir(s.folder):
        measured = portquake.psi(["dated.csv"])
        assessed = portquake.assess(["classes.csv"], ports=None, model="nilim")
        own = portquake.assess([s.folder / "stations.csv"], ports="ports.csv", model="lognormal")
        assert portquake.assess(["classes.csv"]) == assessed
    s.note("portquake.psi", measured)
    s.note("portquake.assess", assessed)
    s.note("portquake.assess", own)
    assert s.run("psi dated.csv --format json", pick=only()) == measured
    assert s.run("assess classes.csv --format json", pick=only()) == assessed


def python_raises_input_error(s):
    import portquake

    for function in (portquake.psi, portquake.assess):
        with pytest.raises(portquake.InputError) as raised:
            function([s.folder / "nonsense.txt"])
        s.note("portquake.InputError", {"error": str(raised.value)})
