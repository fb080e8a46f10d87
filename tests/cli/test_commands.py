import csv
import io
import subprocess
import sys

import pytest

import portquake
from portquake.cli import COMMANDS
from tests.helpers import NOTO, PORTS, ROOT, noto_ports, write
from tests.synthetic import components, knet_station, rows

FIGURES = (
    "rank",
    "psi",
    "psi_low",
    "psi_high",
    "psi_class",
    "probability",
    "probability_low",
    "probability_high",
)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_in_both_languages(command, name):
    english, japanese = (command(name, "--help", "--lang", lang) for lang in ("en", "ja"))
    assert english[0] == japanese[0] == 0
    assert english[1] != japanese[1]


def test_psi_gives_its_result_and_names_what_it_rejected(command, tmp_path):
    write(tmp_path, knet_station(30) | {"empty.NS": b""})
    status, document, errors = command("psi", tmp_path, "--format", "json")
    (record,), (rejected,) = document["records"], document["rejected"]
    assert (status, record["station"], record["sensor"], record["flags"]) == (0, "SYN001", "surface", [])
    assert record["psi"] == pytest.approx(30, rel=0.001)
    assert {"pga_gal", "intensity"} <= record.keys()
    assert errors == f"{rejected['file']}: {rejected['reason']}\n"
    assert document == portquake.psi([tmp_path])


def test_options_say_what_plain_columns_do_not(command, tmp_path):
    (path,) = write(tmp_path, {"a": rows(*components(30).values())})
    _, table, _ = command("psi", path, "--unit", "gal", "--dt", "0.01", "--station", "釧路-G")
    assert table.splitlines()[1].split()[:3] == ["釧路-G", "surface", "30.0"]


def test_assess_lists_ranked_ports_and_then_the_rest(command):
    _, document, _ = command("assess", NOTO, "--format", "json")
    ports = {port["code"]: port for port in document["ports"]}
    reached = noto_ports()
    unknown = len(PORTS) - len(reached)
    assert [port["rank"] for port in document["ports"]] == [*range(1, len(reached) + 1), *[None] * unknown]
    assert {code for code, port in ports.items() if port["rank"]} == reached
    assert (ports["JPKIJ"]["psi_class"], ports["JPKIJ"]["psi"]) == ("substantial", 41.3)
    assert ports["JPKIJ"]["probability"] == pytest.approx(0.718, abs=0.001)
    assert [ports["JPUKB"][key] for key in FIGURES] == [None] * len(FIGURES)
    assert (document["unmatched"], document["rejected"]) == ([], [])
    assert f"No data for {unknown} ports: unknown, not safe" in command("assess", NOTO)[1]


def test_own_ports_replace_the_bundled_and_their_names_stay_text(command, tmp_path):
    (ports,) = write(tmp_path, {"ports.csv": "code,name_en,lat,lon\nA,=1+1,37.4,136.9\nB,Far,33,131\n"})
    _, text, errors = command("assess", NOTO, "--ports", ports, "--format", "csv")
    found = [(row["name_en"], row["basis"]) for row in csv.DictReader(io.StringIO(text))]
    assert found == [("'=1+1", "estimated"), ("Far", "no_data")]
    assert "金沢-C" in errors


def test_the_lognormal_curve_is_even_at_its_median(tmp_path):
    table = write(tmp_path, {"a": "port,psi\nKushiro,29.5\n"})
    assert portquake.assess(table, model="lognormal")["ports"][0]["probability"] == pytest.approx(
        0.5, abs=0.01
    )


def test_records_of_two_earthquakes_are_not_merged(command, tmp_path):
    write(
        tmp_path,
        knet_station(30) | knet_station(40, "SYN002") | knet_station(2, "LATE", origin="2030/02/02 03:00:00"),
    )
    _, document, _ = command("assess", tmp_path, "--format", "json")
    assert [row["file"][-7:] for row in document["rejected"]] == ["LATE.EW", "LATE.NS", "LATE.UD"]
    _, document, _ = command("assess", tmp_path, "--earthquake", "2030-02-02", "--format", "json")
    assert {row["file"][-9:-3] for row in document["rejected"]} == {"SYN001", "SYN002"}
    alone = portquake.assess(sorted(tmp_path.glob("LATE.*")))
    assert document["ports"] == alone["ports"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["psi", "no-such-file"], "no-such-file: There is no such file"),
        (["assess", ROOT / "LICENSE"], "LICENSE: No column was found"),
        (["assess", NOTO, "--ports", NOTO], "2024-noto.csv: No column was found for: name_ja"),
        (["assess", NOTO, "--model", "other"], "invalid choice"),
        ([], "COMMAND"),
    ],
)
def test_with_no_result_there_is_one_line_and_a_failure(command, words, cause):
    status, out, errors = command(*words)
    assert (status != 0, out, errors.count("\n")) == (True, "", 1)
    assert cause in errors


def test_psi_loads_none_of_the_slow_libraries(tmp_path):
    write(tmp_path, knet_station(30))
    script = "import sys, app; app.main(); print(*sys.modules, file=sys.stderr)"
    done = subprocess.run(
        [sys.executable, "-c", script, "psi", tmp_path], cwd=ROOT, capture_output=True, check=True
    )
    assert not {b"dash", b"scipy", b"pandas", b"flask", b"sqlalchemy", b"obspy"} & set(done.stderr.split())
