"""What is said of a port, in the same words on every screen and in every file."""

from datetime import datetime, timedelta

from portquake.exports.dates import time_text
from portquake.exports.figures import NOTHING, band_text, percent, psi_text
from portquake.fragility.posterior import Chance
from portquake.i18n import Translator
from portquake.records import JST, Flag, Origin
from portquake.triage.cautions import Caution, sentence_key
from portquake.triage.judgement import classify
from portquake.triage.reassurance import Doubt, gravity
from portquake.triage.result import PortResult

# The judgement table's mild phrases would be belied by an estimate whose band reaches this high. Ours.
_BELIED_FROM = {"none": 0.2, "slight": 0.5}
_SENDS_A_TEAM = ("severe", "substantial", "reinspect", "slight")


def flag_text(flag: Caution | Flag | Doubt, t: Translator) -> str:
    return t(f"situation.doubt_{flag}" if isinstance(flag, Doubt) else sentence_key(flag))


def shock_text(origin: Origin | None, t: Translator) -> str:
    """Name an earthquake in few enough letters to stand beside a port."""
    if origin is None:
        return t("situation.undated")
    time = origin.time.astimezone(JST)
    year = f"{time.year}/" if datetime.now(JST) - time > timedelta(days=180) else ""
    return f"{year}{time_text(time)} {size_text(origin, t)}".strip()


def size_text(origin: Origin, t: Translator) -> str:
    if origin.is_great:
        return t("situation.great")
    return "" if origin.magnitude is None else f"M{origin.magnitude:.1f}"


def is_urgent(result: PortResult) -> bool:
    """Say whether a port is damaged, or is called for inspection."""
    return gravity(result.action) >= gravity("reinspect")


def action_text(result: PortResult, t: Translator) -> str:
    action = t(f"triage.action_{result.action}")
    return t("situation.shaken_again", action=action) if result.is_shaken_again else action


def advice_text(result: PortResult, t: Translator) -> str:
    """Return the action as it follows an order to stay off the quays, which "at once" would contradict."""
    action = action_text(result, t)
    must_wait = result.tsunami.holds_quays and result.action in _SENDS_A_TEAM
    return t("triage.once_lifted", action=action) if must_wait else action


def class_text(result: PortResult, t: Translator) -> str:
    """Return what to expect at a port. The judgement table's mild phrases are not for one in doubt."""
    told = result.told
    if Doubt.UNUSED_READING in told.flags and told.in_doubt:
        return t("situation.may_be_unread")
    if told.psi_class is None:
        return ""
    if told.in_doubt:
        return t("triage.class_in_doubt")
    high = told.curve_chance.high if told.curve_chance and told.basis == "estimated" else 0
    is_belied = told.psi_class in _BELIED_FROM and high >= _BELIED_FROM[told.psi_class]
    phrase = t("triage.class_wide" if is_belied else f"triage.class_{told.psi_class}")
    # The curve knows nothing of what a wave may do.
    is_mild_under_warning = told.psi_class in _BELIED_FROM and result.tsunami.holds_quays
    return t("triage.shaking_alone", phrase=phrase) if is_mild_under_warning else phrase


def footing_text(result: PortResult, t: Translator) -> str:
    """Say what a port's figure rests on: an inspection, its own instrument, or which kind of evidence."""
    if result.footing == "estimated" and result.shaking:
        return t(f"triage.evidence_{result.shaking.evidence}")
    return t(f"triage.basis_{result.footing}")


def band_words(chance: Chance, t: Translator) -> str:
    """Write a band as the language does.

    >>> [band_words(Chance(value=0.7, low=low, high=0.87), Translator("ja")) for low in (0.53, 0.001)]
    ['53～87%', '87%以下']
    """
    low, high = percent(chance.low), percent(chance.high)
    is_open_below, is_open_above = low.startswith("<"), high.startswith(">")
    if low == high or (t.lang == "en" and (is_open_below or not is_open_above)):
        return band_text(chance.low, chance.high)
    if is_open_below == is_open_above:
        return t("triage.band_between", low=low.strip("<%"), high=high.strip(">"))
    return t("triage.band_up_to", high=high) if is_open_below else t("triage.band_from", low=low)


def cause_text(result: PortResult, t: Translator, *, has_several: bool) -> str:
    """Say which earthquake the advice is from, where that is not plain."""
    cause = result.told.cause
    if cause and result.overruled_by:
        return t("situation.from_other", shock=shock_text(cause.origin, t))
    if not (cause and has_several and result.affected):
        return ""
    # After "shaken again", a bare time would be taken for that of the later shock.
    shock = shock_text(cause.origin, t)
    return t("triage.worst_shock", shock=shock) if result.is_shaken_again else shock


def level_text(level: str, t: Translator) -> str:
    """Write a class of intensity as JMA does: 5- is 5弱, or 5 Lower."""
    half = {"-": "lower", "+": "upper"}.get(level[1:])
    return t(f"drawer.class_{half}", digit=level[0]) if half else level


def psi_figure(result: PortResult) -> str:
    """Return the PSI, an estimate with no more digits than it deserves."""
    if result.psi is None:
        return NOTHING
    return psi_text(result.psi) if result.basis == "measured" else f"≈{rough_psi(result.psi)}"


def rough_psi(psi: float) -> str:
    if psi < 10:
        return psi_text(psi)
    return str(round(psi) if classify(round(psi)) == classify(psi) else int(psi))
