"""The reported use of a port's berths, drawn the same way wherever it appears."""

from collections.abc import Iterable

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import row, tag
from portquake.exports.berth_words import MARKS, berths_of, use_counts, use_word
from portquake.exports.dates import time_text
from portquake.i18n import Translator
from portquake.triage.berth_use import Standing
from portquake.triage.result import PortResult


def use_tag(standing: Standing, t: Translator, count: int | None = None) -> Component:
    word = use_word(standing, t)
    text = word if count is None else t("inspections.use_count", use=word, count=count)
    return tag(f"{MARKS[standing]} {text}", f"use {standing}")


def usability(result: PortResult, t: Translator) -> Component | None:
    """Return a port's berths counted by use, with the time of the last report, if there is any."""
    if not (berths := berths_of(result)):
        return None
    tags = [use_tag(standing, t, count) for standing, count in use_counts(result).items() if count]
    time = t("inspections.reported_at", time=time_text(max(berth.at for berth in berths)))
    return html.Span([*tags, html.Small(time)], className="usability")


def photo_row(photos: Iterable[tuple[str, str]], t: Translator) -> Component | None:
    links = [f"/ui/photo/{event_id}/{digest}" for event_id, digest in photos]
    pictures = [
        html.A(html.Img(src=link, alt=t("inspections.photos")), href=link, target="_blank") for link in links
    ]
    return row(*pictures, look="photos") if pictures else None
