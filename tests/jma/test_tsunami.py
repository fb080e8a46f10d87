from collections import Counter
from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portquake.i18n import Translator
from portquake.jma.comments import outlook
from portquake.jma.tsunami import Setting, fold_tsunami
from portquake.jma.tsunami_states import COLOURS, HOLDING, STATES, AreaState, state_name
from portquake.readers.jma_tables import tsunami_areas
from portquake.readers.telegrams import parse_telegram
from tests import telegram_files as files
from tests.jma.samples import sample, samples
from tests.telegram_files import at, vtse41, vtse51

NOTO, KAGA, FAR = "360", "361", "800"
CHANGED_ID, OTHER_ID = "20300101120007", "20300101130000"
JA, EN = Translator("ja"), Translator("en")
WARNING = vtse41({NOTO: "51", KAGA: "71"})
LIFTING = vtse41({NOTO: "51>50"}, after_s=9000)


def fold(*said, now_s=10_000, **options):
    telegrams = [parse_telegram(each) for each in said if isinstance(each, bytes)]
    return fold_tsunami(telegrams, [each for each in said if isinstance(each, Setting)], at(now_s), **options)


def state(*said, area=NOTO, **options):
    return fold(*said, **options).area(area).state


def test_with_nothing_told_it_is_unknown_unless_jma_was_being_heard():
    assert state() == state(files.vxse53(comments="0215")) == "unknown"
    assert state(heard_until=at(500)) == "none"
    assert state(heard_until=at(500), doubt_from=at(501)) == "unknown"
    assert fold(WARNING).worst_of([]).state == "unknown"


def test_a_warning_comes_with_its_words_and_times_and_never_times_out():
    noto = fold(WARNING, vtse51({NOTO: "51"}), now_s=10**8, doubt_from=at(10**7)).worst_of([KAGA, NOTO, FAR])
    assert noto == AreaState(NOTO, "warning", "jma", at(120), "", "津波警報", at(1200), "", "３ｍ")
    assert [noto.label(JA), noto.arrival_text(JA), noto.height_text(JA)] == [
        "津波警報",
        "12:20到達予想",
        "３ｍ",
    ]
    assert [noto.label(EN), noto.height_text(EN)] == ["Tsunami Warning", "3 m"]
    assert AreaState(height_words="１０ｍ超").height_text(EN) == "Over 10 m"
    assert (
        AreaState(arrival=at(), arrival_words="ただちに津波来襲と予測").arrival_text(EN)
        == "Expected at any moment"
    )
    assert len({state_name(each, t) for each in STATES for t in (JA, EN)}) == 12
    assert set(HOLDING) <= COLOURS.keys()


def test_calm_goes_stale_with_the_next_earthquake():
    assert (state(LIFTING, WARNING), state(WARNING, area=FAR)) == ("none", "none")
    for area in (NOTO, KAGA, FAR):
        assert state(WARNING, LIFTING, area=area, doubt_from=at(9500)) == "unknown"
    assert state(Setting((NOTO,), "none", at(60)), doubt_from=at(61)) == "unknown"


def test_a_warning_that_is_left_out_stays_but_a_forecast_goes():
    later = fold(WARNING, vtse41({FAR: "62>60"}, after_s=900, comments="0107"), heard_until=at(9999))
    assert (later.area(NOTO).state, later.area(NOTO).note) == ("warning", "unlisted")
    assert later.area(KAGA).state == "none"


def test_a_forecast_expires():
    said = (WARNING, vtse41({NOTO: "51>72"}, after_s=900, valid_s=5000), vtse51({NOTO: "51>72"}, after_s=960))
    assert [state(*said, now_s=now_s) for now_s in (4999, 5000)] == ["forecast", "none"]


def test_an_unknown_code_holds_the_quays_and_lowers_nothing():
    odd = vtse41({NOTO: "99"}, after_s=900)
    assert (state(odd), fold(odd).area(NOTO).label(EN)) == ("warning", "新しい種類")
    assert state(vtse41({NOTO: "53"}), odd) == "major_warning"


def test_a_warning_for_an_area_that_we_do_not_know_leaves_the_others_unknown():
    stray = vtse41({"999": "51", KAGA: "71"})
    found = fold(stray, known_areas=tsunami_areas(), heard_until=at(9999))
    assert [found.area(code).state for code in ("999", KAGA, FAR)] == ["warning", "unknown", "unknown"]


@pytest.mark.parametrize("first", ["51", "62"])
def test_one_earthquake_does_not_lift_the_warning_of_another(first):
    for other in (OTHER_ID, CHANGED_ID):
        said = [
            vtse41({NOTO: first}),
            vtse41({NOTO: "62"}, event_id=other, after_s=300),
            vtse41({NOTO: "62>60"}, event_id=other, after_s=900),
            vtse51({NOTO: "62>60"}, event_id=other, after_s=960),
        ]
        assert state(*said) == {"51": "warning", "62": "advisory"}[first]
    assert state(vtse41({NOTO: first}), vtse41({NOTO: "62>60"}, event_id=OTHER_ID)) in HOLDING


def test_a_warning_is_followed_through_a_changed_or_added_event_id():
    assert state(WARNING, vtse41({NOTO: "51>50"}, event_id=CHANGED_ID, after_s=900)) == "none"
    assert state(WARNING, vtse41({NOTO: "51>50"}, event_id=f"{OTHER_ID} {files.EVENT_ID}")) == "none"
    taken_on = vtse41({NOTO: "51>53"}, event_id=OTHER_ID)
    assert state(WARNING, taken_on, vtse41({NOTO: "52>50"}, event_id=OTHER_ID, after_s=900)) == "none"


def test_information_that_crossed_with_a_raised_warning_does_not_lower_it():
    raised = vtse41({NOTO: "51>53"}, after_s=600)
    assert state(WARNING, raised, vtse51({NOTO: "51"}, after_s=605)) == "major_warning"
    assert state(WARNING, vtse51({NOTO: "51>50"}, after_s=605)) == "none"
    assert state(vtse41({NOTO: "51>50"}), WARNING) == "warning"


def test_cancellations():
    cancel = vtse41({}, info_type="取消", after_s=9100)
    false_alarm = fold(WARNING, vtse51({NOTO: "51"}), cancel).area(NOTO)
    assert (false_alarm.state, false_alarm.note) == ("unknown", "cancelled")
    assert state(WARNING, cancel, heard_until=at(9200)) == "none"
    assert state(cancel) == "unknown"
    false_lifting = fold(
        WARNING, LIFTING, vtse51({NOTO: "51>50"}, after_s=9010), cancel, heard_until=at(9200)
    )
    assert (false_lifting.area(NOTO).state, false_lifting.area(NOTO).note) == ("warning", "cancelled")
    assert state(WARNING, cancel, vtse41({NOTO: "62"}, after_s=9200)) == "advisory"
    assert state(WARNING, vtse41({}, info_type="取消", event_id=OTHER_ID)) == "warning"
    no_tides = vtse51({}, info_type="取消", after_s=9100)
    assert state(vtse51({NOTO: "51"}), no_tides) == "warning"
    assert state(WARNING, vtse51({NOTO: "51>50"}, after_s=9000), no_tides) == "warning"


def test_officers_set_and_lift_and_jma_has_the_later_word():
    by_hand = Setting((NOTO, KAGA), "warning", at(100), "佐藤")
    assert fold(by_hand).area(KAGA) == AreaState(KAGA, "warning", "officer", at(100), "佐藤")
    assert state(by_hand, area=FAR) == "unknown"
    assert state(by_hand, WARNING, LIFTING) == "none"
    assert state(by_hand, WARNING, LIFTING, area=KAGA, heard_until=at(9999)) == "warning"
    lifted = Setting((NOTO,), "none", at(400))
    assert (state(WARNING, lifted), state(by_hand, lifted)) == ("none", "none")
    assert state(WARNING, lifted, vtse51({NOTO: "51"}, after_s=500)) == "warning"


def test_an_officer_cannot_lift_a_warning_that_had_not_yet_arrived():
    assert state(WARNING, fold().setting([NOTO], "none", at(200), "佐藤")) == "warning"
    assert state(WARNING, fold(WARNING).setting([NOTO], "none", at(200), "佐藤")) == "none"
    assert state(WARNING, fold().setting([NOTO], "none", at(9000), "佐藤")) == "warning"


def test_a_comment_shows_up_a_missed_warning():
    comment = files.vxse53(comments="0211 0241")
    missed = fold(comment, heard_until=at(9999))
    assert (missed.missed, missed.area(NOTO).state, missed.area(NOTO).note) == (at(300), "unknown", "missed")
    assert fold(comment, WARNING).missed is fold(comment, LIFTING).missed is None
    assert state(comment, now_s=10**6) == "unknown"
    assert state(comment, now_s=10**6, heard_until=at(10**6)) == "none"
    again = files.vxse53(comments="0211", event_id="20300101150000")
    assert state(WARNING, LIFTING, again) == "unknown"
    assert state(comment, Setting((NOTO,), "none", at(9000))) == "none"
    assert state(comment, Setting((NOTO,), "warning", at(400)), area=FAR, heard_until=at(9999)) == "unknown"


def test_the_outlook_of_one_earthquake():
    def said(*data):
        return outlook(map(parse_telegram, data))

    calm = files.vxse52(comments="0215")
    assert (said(), said(files.vxse51()), said(files.foreign(comments="0229"))) == (
        "unsaid",
        "pending",
        "pending",
    )
    assert said(calm, files.vxse51(after_s=400, comments="0217"), files.vxse61()) == "no_tsunami"
    assert said(files.vxse53(comments="0211"), calm) == "warning_up"
    assert said(calm, files.vxse52(info_type="取消", after_s=200)) == "unsaid"
    assert said(calm, files.vxse53(comments="0211", event_id=CHANGED_ID, after_s=100)) == "warning_up"


def test_statuses_never_mix():
    with pytest.raises(ValueError, match="never folded"):
        fold(WARNING, vtse41({NOTO: "51>50"}, status="訓練"))


CODES = st.sampled_from(["00", "50", "51", "52", "62", "71", "99"])
TIMES = st.sampled_from([100, 200, 2000])
TELEGRAMS = st.builds(
    lambda build, kinds, **head: build(kinds, **head),
    st.sampled_from([vtse41, vtse51]),
    st.dictionaries(st.sampled_from([NOTO, KAGA]), st.tuples(CODES, CODES).map(">".join), min_size=1),
    event_id=st.sampled_from([files.EVENT_ID, CHANGED_ID, f"{files.EVENT_ID} {OTHER_ID}"]),
    after_s=TIMES,
    info_type=st.sampled_from(["発表", "発表", "取消"]),
)
SETTINGS = st.builds(Setting, st.just((NOTO,)), st.sampled_from(STATES), TIMES.map(at))


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(TELEGRAMS | SETTINGS, max_size=7), st.randoms(use_true_random=False))
def test_order_and_repeats_change_nothing_and_the_newest_warning_always_holds(said, random):
    assert vars(fold(*said)) == vars(fold(*random.sample(said * 2, 2 * len(said))))
    assert state(*said, vtse41({NOTO: "62"}, after_s=3000), now_s=10**8, heard_until=at(10**8)) in HOLDING


def counts(telegrams, after=timedelta()):
    found = fold_tsunami(telegrams, (), max(t.issued for t in telegrams) + after, known_areas=tsunami_areas())
    return Counter(found.area(code).state for code in tsunami_areas())


def test_2011_from_the_first_warning_to_the_lifting():
    told = sorted(samples("32-39_11_"), key=lambda telegram: telegram.issued)
    assert counts(told[:1]) == {"unknown": 66}
    assert counts(told[:2]) == {"major_warning": 3, "warning": 5, "advisory": 15, "forecast": 20, "none": 23}
    assert counts(told[:-1]) == {"major_warning": 6, "warning": 7, "advisory": 23, "forecast": 15, "none": 15}
    assert counts(told) == {"forecast": 66}
    assert counts(told, timedelta(days=2)) == {"none": 66}
    assert counts([sample("2024-noto")]) == {"unknown": 66}


@pytest.mark.parametrize("name", ["32-39_12_", "32-39_13_", "38-39_02_", "2022-taiwan", "2023-torishima"])
def test_each_sample_series_holds_quays_and_ends_lifted(name):
    assert counts(samples(name)[:1]).keys() & set(HOLDING)
    assert counts(samples(name), timedelta(days=2)) == {"none": 66}
