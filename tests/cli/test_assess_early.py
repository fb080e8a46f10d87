"""``portquake assess`` before there is any PSI."""

import csv

import pytest

from portquake import InputError, assess
from tests.helpers import write
from tests.jma.samples import sample_folder
from tests.night import KANAZAWA, REASSURING, WAJIMA
from tests.telegram_files import at, vtse41, vxse51, vxse53

STRONG = (("390", "1720400", "輪島市鳳至町", "7"),)
NOTO = ("--magnitude", "7.6", "--epicentre", "37.5", "137.27", "--depth-km", "16")


def ports(command, *words):
    status, out, _ = command("assess", *words, "--format", "json")
    assert status == 0
    return {row["code"]: row for row in out["ports"]}


def test_the_epicentre_and_magnitude_alone_give_every_port_an_answer(command):
    found = ports(command, "--origin-time", "2024-01-01 16:10", *NOTO)
    assert {(row["evidence"], row["tsunami"]) for row in found.values()} == {("source", "unknown")}
    assert (found[WAJIMA]["action"], found["JPNAH"]["action"]) == ("severe", "none")


def test_without_a_path_it_needs_both(command):
    assert command("assess", "--magnitude", "7.6")[0] == 2


def test_options_that_contradict_the_files_are_a_question(command, tmp_path):
    status, _, errors = command("assess", *write(tmp_path, {"a.xml": vxse53()}), "--magnitude", "4.6")
    assert (status, "M7.4" in errors) == (1, True)


def test_a_warning_is_in_the_json_and_leads_the_table_s_advice(command, tmp_path):
    paths = write(tmp_path, {"a.xml": vxse53(STRONG), "b.xml": vtse41({"360": "51"})})
    found = ports(command, *paths)
    assert (found[WAJIMA]["tsunami"], found[KANAZAWA]["tsunami"]) == ("warning", "none")
    (line,) = (line for line in command("assess", *paths)[1].splitlines() if "Wajima" in line)
    assert "stay off the quays" in line


def test_another_earthquake_among_the_files_forbids_reassurance(command, tmp_path):
    far = {"event_id": f"{at(900):%Y%m%d%H%M%S}", "magnitude": 7.7, "coordinate": "+26.0+128.5-10000/"}
    files = {"a.xml": vxse53(STRONG), "b.xml": vxse53((("801", "4720100", "那覇市樋川", "6-"),), **far)}
    found = ports(command, *write(tmp_path, files))
    assert {found[code]["action"] for code in (WAJIMA, "JPNAH")}.isdisjoint(REASSURING)


def test_a_drill_telegram_is_marked_alone_and_refused_beside_a_real_one(command, tmp_path):
    drill, real = write(tmp_path, {"a.xml": vxse53(STRONG, status="訓練"), "b.xml": vxse51({"390": "3"})})
    assert "DRILL" in command("assess", drill)[2]
    assert ports(command, drill, real)[WAJIMA]["evidence"] == "area"


def test_psi_says_that_a_telegram_has_none(command, tmp_path):
    status, _, errors = command("psi", *write(tmp_path, {"a.xml": vxse53()}))
    assert (status, "portquake assess" in errors) == (1, True)


def test_every_sample_gives_a_result_or_says_why_not():
    folder = sample_folder()
    with (folder / "index.csv").open(encoding="utf-8") as index:
        rows = list(csv.DictReader(index))
    for row in rows:
        path = folder / row["file"]
        if row["type"] in ("VTSE52", "VXSE62") or row["status"] == "試験" or row["info_type"] == "取消":
            with pytest.raises(InputError, match=r"Nothing needs doing|cancelled"):
                assess([path])
            continue
        found = assess([path])["ports"]
        assert any(port["evidence"] or port["tsunami"] != "unknown" for port in found), row["file"]
