import pytest

from portquake.readers import units
from portquake.readers.units import Dimension, Unit

G = 980.665
SPELLINGS = {
    (
        Dimension.ACCELERATION,
        1,
    ): "gal|Gal|ＧＡＬ|ガル|cm/s/s|cm/sec2|cm/sec/sec|cm/s**2|㎝/s²|gal(cm/s/s)|(gal)|cm/秒2",
    (
        Dimension.ACCELERATION,
        100,
    ): "m/s2|M/S**2|m/s²|m s-2|m·s⁻²|ms^-2|㎨|単位：m/s^2|meters per second squared",
    (Dimension.ACCELERATION, G): "g|G|units of g|[g]",
    (Dimension.ACCELERATION, G / 100): "%g|% g|0.01g",
    (Dimension.ACCELERATION, G / 1e3): "mg|milli-g",
    (Dimension.ACCELERATION, G / 1e6): "µg|ug",
    (Dimension.ACCELERATION, 1e-7): "nm/s2|nm/s**2",
    (Dimension.ACCELERATION, 0.1): "0.1gal|1/10 gal|×10^-3 m/s2|x10⁻³m/s²|10-1 gal|1e-3 m/s2|mm/s2",
    (Dimension.VELOCITY, 1): "kine|カイン|cm/s|cm/sec|cm s-1",
    (Dimension.PSI, 1): "cm/s^0.5|cm/s^1/2|cm/√s|cm·s^-1/2|cm/s1/2|cm/s^(1/2)|cm/s½|cm/sqrt(s)|cm・s-1/2",
    (Dimension.PSI, 100): "ms^-0.5|m/s^0.5|単位：m/s0.5|m/sec^{1/2}",
    (Dimension.LENGTH, 100): "m|メートル",
    (Dimension.TIME, 1): "s|sec|秒|seconds",
    (Dimension.TIME, 0.001): "ms|msec|ミリ秒",
    (Dimension.COUNT, 1): "counts",
}


@pytest.mark.parametrize(
    ("text", "unit"), [(text, Unit(*key)) for key, texts in SPELLINGS.items() for text in texts.split("|")]
)
def test_a_unit_is_read_alone_and_when_declared(text, unit):
    assert units.parse(text) == unit
    if "単位" not in text and "units" not in text:
        assert [m.unit for m in units.mentions(f"記録（単位：{text}）")] == [unit]


@pytest.mark.parametrize("choice", units.GAL_PER_UNIT)
def test_each_choice_offered_is_understood(choice):
    assert units.factor(choice, Dimension.ACCELERATION) == pytest.approx(units.GAL_PER_UNIT[choice])


@pytest.mark.parametrize(
    "text", ["cm/s^3", "gal×100", "gal/10", "×100", "g/10", "単位:不明", "m/s^0.6", "mV"]
)
def test_what_only_looks_like_a_unit_is_not_understood(text):
    assert units.parse(text) is None
    assert units.looks_like_unit(text)
    assert [m.unit for m in units.mentions(f"NS ({text})")] == [None]


@pytest.mark.parametrize(
    "text", ["速報値", "UTC", "釧路-G", "ポルトガル", "Portugal", "港湾単位で集計", "2024/1/1", "N/S"]
)
def test_other_words_are_no_unit(text):
    assert not units.looks_like_unit(text)
    assert units.mentions(f"{text} ({text})") == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("PSI値一覧 m/s^0.5", [(100, False)]),
        ("PGA 400 gal, unit: m/s**2", [(100, False), (1, True)]),
        ("PSI 10 cm/s^0.5以上の港", [(1, True)]),
        ("加速度は0.1gal単位", [(0.1, False)]),
        ("単位はgalです", [(1, False)]),
        ("単位: PSI m/s^0.5 加速度 gal", [(100, False), (1, False)]),
        ("NS ×10^-3 m/s2", [(0.1, False)]),
        ("acc_gal", [(1, False)]),
        ("ACCELERATION TIME SERIES IN UNITS OF G", [(G, False)]),
    ],
)
def test_units_are_found_in_a_longer_text(text, expected):
    assert [(m.unit.factor, m.is_amount) for m in units.mentions(text)] == expected
