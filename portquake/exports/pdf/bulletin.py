"""The bulletin: a first page that stands alone, then every port and the limits."""

import io
from collections.abc import Sequence
from typing import Any

from reportlab.lib.colors import HexColor, black
from reportlab.lib.pagesizes import A4
from reportlab.platypus import Flowable, KeepInFrame, PageBreak, SimpleDocTemplate, Spacer, Table

from portquake.exports.figures import NOTHING, band_text, percent, psi_text
from portquake.exports.pdf import chart
from portquake.exports.pdf.typeset import JAPANESE, ONE_AT_A_TIME, japanese_font, paragraph, printable
from portquake.exports.summary import Summary
from portquake.exports.words import action_text, cause_text, flag_text
from portquake.ports.field.conditioned import REACH_KM
from portquake.triage.result import PortResult

_MARGIN = 42.0
_PADDING = 6.0
_WIDTH = A4[0] - 2 * (_MARGIN + _PADDING)
_HEIGHT = A4[1] - 2 * (_MARGIN + _PADDING) - 8
_COLUMNS = (22, 146, 32, 34, 46, 50, 62, _WIDTH - 392)
_TOP_PORTS = 10
_CHANGES_ON_PAGE_ONE = 6


def bulletin_pdf(summary: Summary, label: str) -> bytes:
    """Return an A4 bulletin under a label such as 第3報."""
    out = io.BytesIO()

    def furnish(canvas: Any, document: Any) -> None:
        canvas.setFont(JAPANESE, 7)
        canvas.drawString(_MARGIN + _PADDING, 26, printable(f"Portquake  {label}  {summary.title}"[:70]))
        canvas.drawRightString(A4[0] - _MARGIN - _PADDING, 26, str(document.page))
        if summary.mark:
            canvas.rect(_MARGIN + _PADDING, A4[1] - 40, _WIDTH, 20, fill=1)
            canvas.setFillGray(1)
            canvas.setFont(JAPANESE, 13)
            canvas.drawCentredString(A4[0] / 2, A4[1] - 35, summary.mark)
            canvas.setFillGray(0)

    with ONE_AT_A_TIME:
        japanese_font()
        margins: dict[str, Any] = dict.fromkeys(
            ("leftMargin", "rightMargin", "topMargin", "bottomMargin"), _MARGIN
        )
        document = SimpleDocTemplate(
            out, pagesize=A4, title=f"{summary.heading} {label}", author="Portquake", **margins
        )
        first = KeepInFrame(_WIDTH, _HEIGHT, _first_page(summary, label), mode="shrink")
        document.build(
            [first, PageBreak(), *_other_pages(summary)], onFirstPage=furnish, onLaterPages=furnish
        )
    return out.getvalue()


def _heading(text: str) -> Flowable:
    return paragraph(text, 11.5, bold=True, spaceBefore=9, spaceAfter=3)


def _first_page(summary: Summary, label: str) -> list[Flowable]:
    t, assessment = summary.t, summary.assessment
    top = [result for result in assessment.queue if result.affected or result.pin][:_TOP_PORTS]
    changes = [paragraph(line, 8.5) for line in summary.change_lines(_CHANGES_ON_PAGE_ONE)]
    return [
        paragraph(f"{t('briefing.bulletin_title')}  {label}", 17, bold=True),
        paragraph(summary.title, 12, spaceAfter=2),
        paragraph(summary.provenance, 7.5, spaceAfter=6),
        *(paragraph(sentence, 10, spaceAfter=1.5) for sentence in summary.sentences()),
        Spacer(0, 6),
        chart.port_map(assessment, _WIDTH, 235, t),
        chart.legend(_WIDTH, t),
        *([_heading(t("briefing.top_ports")), _port_table(top, summary)] if top else []),
        _heading(t("briefing.changes")),
        *changes,
        paragraph(
            t("briefing.space").join((t("model.limit_whole_port"), t("model.limit_tsunami"))),
            7.5,
            spaceBefore=6,
        ),
    ]


def _other_pages(summary: Summary) -> list[Flowable]:
    t, assessment, ranked = summary.t, summary.assessment, summary.assessment.ranked
    unknown = [result.port.title(t) for result in assessment.ports if not result.rank]
    flagged: dict[str, list[str]] = {}
    for result in ranked:
        for flag in result.flags if result.affected else ():
            flagged.setdefault(flag_text(flag, t), []).append(result.port.title(t))
    limits = [
        t("model.limit_whole_port"),
        t("model.limit_tsunami"),
        t("model.limit_estimates", reach=REACH_KM),
        t("model.limit_filter"),
        *(f"{words} ({t('briefing.comma').join(names)})" for words, names in flagged.items()),
    ]
    story: list[Flowable] = (
        [_heading(t("briefing.every_port")), _port_table(ranked, summary)] if ranked else []
    )
    if unknown:
        story += [
            _heading(t("triage.no_data_count", count=len(unknown))),
            paragraph(t("briefing.comma").join(unknown), 8),
        ]
    if len(summary.changes or ()) > _CHANGES_ON_PAGE_ONE:
        story += [
            _heading(t("briefing.changes")),
            *(paragraph(line, 8) for line in summary.change_lines(len(assessment.ports))),
        ]
    story += [_heading(t("drawer.limits")), *(paragraph(limit, 8, spaceAfter=3) for limit in limits)]
    return [
        *story,
        _heading(t("briefing.made_from")),
        paragraph(summary.provenance, 8),
        paragraph(t("model.source"), 8),
    ]


def _port_table(results: Sequence[PortResult], summary: Summary) -> Table:
    t, has_several = summary.t, len(summary.origins) > 1

    def cells(result: PortResult) -> list[Any]:
        chance = result.chance
        is_open = chance is not None and not result.finding
        action = f"{action_text(result, t)} {cause_text(result, t, has_several=has_several)}".strip()
        pin = [paragraph(t("compare.pinned", reason=result.pin.reason), 7)] if result.pin else []
        return [
            paragraph(str(result.rank or NOTHING), 8.5, bold=True),
            paragraph(result.port.title(t), 8.5, bold=True),
            paragraph(NOTHING if result.psi is None else psi_text(result.psi), 8.5),
            paragraph(percent(chance.value) if chance else NOTHING, 8.5, bold=True),
            paragraph(band_text(chance.low, chance.high) if chance and is_open else "", 8),
            chart.band_bar(chance, 44) if chance and is_open else "",
            paragraph(t(f"triage.basis_{result.footing}"), 8),
            [paragraph(action, 8), *pin],
        ]

    titles = [
        t("field.rank"),
        t("field.port"),
        t("field.psi"),
        t("briefing.chance"),
        t("field.band"),
        "",
        t("field.basis"),
        t("field.action"),
    ]
    style: list[Any] = [
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("LINEBELOW", (0, 0), (-1, 0), 0.8, black),
        ("LINEBELOW", (0, 1), (-1, -1), 0.3, HexColor("#999999")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 1.8) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")),
    ]
    return Table(
        [[paragraph(title, 7) for title in titles], *map(cells, results)], _COLUMNS, repeatRows=1, style=style
    )
