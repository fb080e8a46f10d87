"""What the field has reported of a port's berths, as a bulletin or a mail tells it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from portquake.exports.berth_words import MARKS, berth_history, berth_name, berths_of, use_word
from portquake.exports.dates import time_text
from portquake.i18n import Translator
from portquake.triage.berth_use import STANDINGS, berth_key
from portquake.triage.reports import Filed
from portquake.triage.result import PortResult


@dataclass(frozen=True)
class BerthRow:
    name: str
    use: str
    report: str
    time: str
    has_use: bool


def berth_rows(result: PortResult, t: Translator) -> list[BerthRow]:
    """Return a row for each berth whose use is known, the worst first, then one for each other report."""
    rows, told = [], set[int]()
    for berth in berths_of(result):
        use = f"{MARKS[berth.standing]} {use_word(berth.standing, t)}"
        if berth.standing == "recheck" or berth.is_shaken_since:
            use = t("briefing.aside", text=use, aside=berth_history(berth, t))
        findings = _findings(berth.reports, t)
        rows.append(
            BerthRow(berth_name(berth, t), use, t("briefing.slash").join(findings), time_text(berth.at), True)
        )
        told.update(filed.id for filed in berth.reports)
    for filed in _reports(result):
        if filed.id not in told and (filed.report.is_bad_news or filed.report.note):
            name, use = _place(filed, t), t("briefing.berth_unreported")
            rows.append(BerthRow(name, use, _finding(filed, t), time_text(filed.seen_at), False))
    return rows


def _findings(reports: Sequence[Filed], t: Translator) -> list[str]:
    """Return the newest finding, then any earlier damage with its own time. An earlier "none" is outdated."""
    said = [filed for filed in reversed(reports) if _finding(filed, t)]
    earlier = (filed for filed in said[1:] if filed.report.shows_damage or filed.report.note)
    return [
        *(_finding(filed, t) for filed in said[:1]),
        *(t("briefing.aside", text=_finding(filed, t), aside=time_text(filed.seen_at)) for filed in earlier),
    ]


def photos_of(result: PortResult, t: Translator) -> list[tuple[str, str]]:
    """Return each photograph's digest and caption: those of the worst news first, and then the newest."""
    reports = sorted(
        _reports(result), key=lambda f: (f.report.is_grave, f.report.is_bad_news, f.id), reverse=True
    )
    captions: dict[str, str] = {}
    for filed in reports:
        for digest in filed.report.photos:
            place = f"{result.port.title(t)} {filed.report.berth}".strip()
            captions.setdefault(digest, t("briefing.aside", text=place, aside=time_text(filed.seen_at)))
    return list(captions.items())


def berth_snapshot(results: Iterable[PortResult]) -> dict[str, dict[str, str]]:
    found = {result.port.code: berths_of(result) for result in results}
    return {code: {b.name: b.standing for b in reversed(berths)} for code, berths in found.items() if berths}


def berth_changes(
    before: Mapping[str, Mapping[str, str]], results: Iterable[PortResult], t: Translator
) -> list[str]:
    """Return a line for each berth whose use has changed, even by its report being withdrawn."""
    words: dict[str, str] = {standing: use_word(standing, t) for standing in STANDINGS}
    unreported, lines = t("briefing.berth_unreported"), []
    for result in results:
        code = result.port.code
        sides = before.get(code, {}), berth_snapshot([result]).get(code, {})
        had, has = ({berth_key(name): words[use] for name, use in side.items()} for side in sides)
        for key, name in {berth_key(name): name for side in sides for name in side}.items():
            if had.get(key) != has.get(key):
                place = f"{result.port.title(t)} {name or t('inspections.unnamed_berth')}"
                lines.append(
                    t(
                        "briefing.change",
                        name=place,
                        before=had.get(key, unreported),
                        after=has.get(key, unreported),
                    )
                )
    return lines


def _reports(result: PortResult) -> tuple[Filed, ...]:
    return result.inspection.filed if result.inspection else ()


def _place(filed: Filed, t: Translator) -> str:
    return filed.report.berth or t("inspections.unnamed_berth")


def _finding(filed: Filed, t: Translator) -> str:
    """Return a report's words but for the berth and its use, which have columns of their own."""
    report = filed.report
    if not (report.surveyed_m or report.shows_damage or report.note):
        return "" if report.state is None else t(f"inspections.state_{report.state}")
    return replace(report, berth="", use=None, usable=None).text(t)
