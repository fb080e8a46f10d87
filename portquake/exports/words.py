"""What is said of a port, in the same words on every screen and in every file."""

from portquake.i18n import Translator
from portquake.records import JST, Flag, Origin
from portquake.triage.cautions import Caution, sentence_key
from portquake.triage.reassurance import Doubt
from portquake.triage.result import PortResult


def flag_text(flag: Caution | Flag | Doubt, t: Translator) -> str:
    return t(f"situation.doubt_{flag}" if isinstance(flag, Doubt) else sentence_key(flag))


def shock_text(origin: Origin | None, t: Translator) -> str:
    """Name an earthquake in few enough letters to stand beside a port."""
    if origin is None:
        return t("situation.undated")
    time = origin.time.astimezone(JST)
    return f"{time.month}/{time.day} {time:%H:%M} {size_text(origin, t)}".strip()


def size_text(origin: Origin, t: Translator) -> str:
    if origin.is_great:
        return t("situation.great")
    return "" if origin.magnitude is None else f"M{origin.magnitude:.1f}"


def action_text(result: PortResult, t: Translator) -> str:
    action = t(f"triage.action_{result.action}")
    return t("situation.shaken_again", action=action) if result.is_shaken_again else action


def class_text(result: PortResult, t: Translator) -> str:
    """Return what to expect at a port. The judgement table's mild phrases are not for one in doubt."""
    told = result.told
    if Doubt.UNUSED_READING in told.flags and told.in_doubt:
        return t("situation.may_be_unread")
    if told.psi_class is None:
        return ""
    return t("triage.class_in_doubt" if told.in_doubt else f"triage.class_{told.psi_class}")


def cause_text(result: PortResult, t: Translator, *, has_several: bool) -> str:
    """Say which earthquake the advice is from, where that is not plain."""
    cause = result.told.cause
    if cause and result.overruled_by:
        return t("situation.from_other", shock=shock_text(cause.origin, t))
    return shock_text(cause.origin, t) if cause and has_several and result.affected else ""
