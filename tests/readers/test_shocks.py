"""Which earthquake an invented table's or mail's rows are of."""

from datetime import datetime

import pytest

from portquake.readers.values import moment
from portquake.records import JST, Flag, Origin, Position
from tests.helpers import causes
from tests.readers.tables import read_one

NOTO = datetime(2024, 1, 1, 16, 10, tzinfo=JST)
LISTS = [
    "港湾名,PSI値\n金沢港,9\n七尾港,90\n",
    "港湾名 PSI値\n金沢港 9\n七尾港 90\n",
    "金沢港 PSI=9\n七尾港 PSI=90\n",
]


@pytest.mark.parametrize(
    "text",
    [
        "令和6年1月1日 16時10分",
        "令和6年1月1日(月)午後4時10分頃",
        "R6.1.1 16:10",
        "R06/01/01 16:10:00",
        "2024年(令和6年)1月1日16時10分",
        "2024-01-01T07:10:00Z",
        "2024-01-01 07:10 (UTC)",
        "2024-01-01T16:10:00+09:00",
        "2024/1/1 4:10 PM",
        "1 Jan 2024 16:10 JST",
        "January 1, 2024 16:10",
        "202401011610",
        "45292.673611111",
    ],
)
def test_one_moment_in_many_spellings(text):
    assert moment(text) == NOTO


@pytest.mark.parametrize("rows", LISTS)
@pytest.mark.parametrize(
    "form",
    [
        "2024年1月1日16時10分頃の地震（M7.6、深さ16km、北緯37.5度 東経137.2度）\n{}",
        "令和6年1月2日 9:00現在\n発生日時：令和6年1月1日 16:10\n震源：石川県能登地方（37.5N 137.2E）\n深さ：16km\nマグニチュード：7.6\n最大震度：7\n\n{}",
        "地震発生日：令和6年1月1日\n発生時刻：16時10分\n規模：M7.6\n震源：北緯37.5 東経137.2 深さ16km\n{}",
        "令和6年能登半島地震\n1月1日16時10分発生 Mj7.6 震源 北緯37°30′ 東経137°12′ 深さ約16km\n{}",
        "送信日時: 2024年1月1日 16:25\n本日16時10分に地震（M7.6 深さ16km 北緯37.5 東経137.2）がありました。\n{}",
        "{}\n地震発生時刻 2024/01/01 16:10\n規模 M7.6\n震源 北緯37.5 東経137.2 深さ16km\n",
    ],
)
def test_the_text_around_the_rows_gives_their_origin(read, rows, form):
    outcome = read({"a": form.format(rows)})
    origin = Origin(NOTO, 7.6, Position(37.5, 137.2), 16)
    found = [(r.psi, r.site.origin, r.flags) for r in outcome.readings]
    assert (found, outcome.rejections) == ([(9, origin, set()), (90, origin, set())], [])


@pytest.mark.parametrize("rows", LISTS)
@pytest.mark.parametrize(
    ("title", "partial"),
    [
        ("1月1日16時10分の地震", "????-01-01 16:10"),
        ("令和6年1月1日の地震", "2024-01-01 ??:??"),
        ("01/02/2024 16:10 の地震", ""),
        ("2024/1/1 16:10の地震と2024/1/1 16:18の地震", ""),
        ("余震のPSI値", ""),
    ],
)
def test_a_date_that_cannot_be_placed_is_flagged(read, rows, title, partial):
    readings = read({"a": f"{title}\n{rows}"}).readings
    assert [(r.site.origin, r.partial_time) for r in readings] == [(None, partial)] * 2
    assert all(Flag.UNCERTAIN_SHOCK in reading.flags for reading in readings)


@pytest.mark.parametrize(
    "text",
    [
        "■2024/1/1 16:10の地震\n港湾名,PSI値\n七尾港,90\n■16:18の地震\n港湾名,PSI値\n七尾港,4\n",
        "港湾名,PSI値\n2024/1/1 16:10 本震,\n七尾港,90\n2024/1/1 16:18 余震,\n七尾港,4\n",
        "2024年1月1日16時10分と16時18分に地震がありました。\n【16時10分】\n七尾港 PSI=90\n【16時18分】\n七尾港 PSI=4\n",
        "2024/1/1 16:10 七尾港 PSI=90\n2024/1/1 16:18 七尾港 PSI=4\n",
        "観測地点：七尾港\n発震日時：2024/1/1 16:10\nPSI値：90\n\n観測地点：七尾港\n発震日時：2024/1/1 16:18\nPSI値：4\n",
        "2024年1月1日\n時刻,港湾名,PSI値\n16:10,七尾港,90\n16:18,七尾港,4\n",
        "発生日,発生時刻,港湾名,PSI値\nR6.1.1,16:10,七尾港,90\n〃,16:18,七尾港,4\n",
        "2024/1/1 16:10,,2024/1/1 16:18,\n港湾名,PSI値,港湾名,PSI値\n七尾港,90,七尾港,4\n",
    ],
)
def test_several_earthquakes_are_told_apart(read, tmp_path, text):
    asked = read_one(tmp_path, text)
    assert (asked.readings, causes(asked.rejections)) == ([], [(None, "which_earthquake")])
    assert any("七尾港" in name for name in asked.rejections[0].names)
    every = read({"a": text}, every_earthquake=True)
    found = [(r.psi, r.site.origin.time, r.flags) for r in every.readings]
    assert (found, every.rejections) == ([(90, NOTO, set()), (4, NOTO.replace(minute=18), set())], [])
    assert [r.psi for r in read({"a": text}, earthquake="16:18").readings] == [4]


def test_dates_that_may_follow_their_rows_place_none_for_certain(read):
    text = "七尾港 PSI=90\n(2024/1/1 16:10の地震)\n七尾港 PSI=4\n(2024/1/1 16:18の地震)\n"
    readings = read({"a": text}, every_earthquake=True).readings
    assert [Flag.UNCERTAIN_SHOCK in reading.flags for reading in readings] == [True, True]


def test_each_row_keeps_the_size_and_place_that_tell_its_earthquake(read, monkeypatch):
    monkeypatch.setattr(Origin, "same_earthquake", lambda a, b: a == b)
    text = "発震日時,マグニチュード,深さ,港湾名,PSI値\n2024/1/1 16:10,5.9,10km,七尾港,4\n2024/1/1 16:10,M7.6,16,七尾港,90\n"
    readings = read({"a": text}, every_earthquake=True).readings
    assert [r.site.origin for r in readings] == [Origin(NOTO, 5.9, None, 10), Origin(NOTO, 7.6, None, 16)]
    assert [r.psi for r in read({"a": text}, earthquake="M7.6").readings] == [90]


def test_an_earthquake_that_the_user_names_is_not_overridden(read):
    text = {"a": "2024/1/1 16:10の地震\n" + LISTS[0]}
    assert causes(read(text, earthquake="2023-05-05").rejections) == [(None, "earthquake_conflict")]
    assert len(read(text, earthquake="令和6年1月1日").readings) == 2
