"""The Add data dialog: choose, check what was understood, and see what came of it."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

from dash import html
from dash.development.base_component import Component

from components.pages.data.table_preview import table_preview
from components.widgets.elements import (
    Child,
    Dialog,
    button,
    data,
    download,
    go_button,
    more,
    note,
    notice,
    origin_text,
    rejection_list,
    row,
    stat,
)
from components.widgets.forms import form, hidden, number_input, port_select, select, text_area, text_input
from portquake.exports.words import level_text
from portquake.i18n import Translator
from portquake.intake.parts import TABLE, TELEGRAM
from portquake.intensities import CLASSES
from portquake.readers.units import GAL_PER_UNIT
from portquake.records import JST
from portquake.service.data.review import Review
from portquake.service.data.routing import RECENT
from portquake.service.data.uploads import Receipt, Share
from portquake.service.view import EventView

_ASKED_FILES = 40
_OLD = timedelta(days=7)


def choose_dialog(kind: str, view: EventView, t: Translator) -> Dialog:
    is_readings = kind == "readings"
    pickers = [
        html.Button(t("data.choose_files"), type="button", className="button primary", **data(pick="files"))
    ]
    if is_readings:
        pickers.append(
            html.Button(t("data.choose_folder"), type="button", className="button", **data(pick="folder"))
        )
    drop = html.Div(
        [html.B(t("data.drop")), note(t(f"data.accepts_{kind}")), row(*pickers)],
        className="dropzone",
        **data(kind=kind),
    )
    paste = form(
        text_area("text", t("data.paste"), t("data.paste_example") if is_readings else ""),
        row(
            download(t("data.template"), f"/ui/template/{kind}.csv", "link"),
            button(t("data.check"), "paste", kind=kind),
            look="end",
        ),
    )
    if not is_readings:
        return Dialog(t(f"data.title_{kind}"), [drop, paste])
    typed = form(
        port_select("port", t("data.type_one"), view.assessment.register.ports, t),
        row(
            number_input("psi", t("field.psi_with_unit")),
            select(
                "intensity", t("data.or_intensity"), {"": ""} | {c: level_text(c, t) for c in CLASSES[:0:-1]}
            ),
            look="fields",
        ),
        row(button(t("data.check"), "type_psi", "default"), look="end"),
    )
    others = row(button(t("data.only_epicentre"), "open_event"), button(t("tsunami.enter"), "open_tsunami"))
    return Dialog(t("app.add_data"), [drop, html.Div([paste, typed], className="halves"), others], wide=True)


def review_dialog(
    kind: str,
    token: str,
    review: Review,
    view: EventView,
    field: EventView,
    given: Mapping[str, str],
    t: Translator,
) -> Dialog:
    waveforms = {name: count for name, count in review.formats.items() if name not in (TABLE, TELEGRAM)}
    summary = t("app.separator").join(
        t("data.format_count", format=t(f"data.format_{name}"), count=n) for name, n in waveforms.items()
    )
    body = form(
        notice("info", html.B(summary), origin_text(review.origin, t) if review.origin else None)
        if waveforms
        else None,
        notice("warn", rejection_list(review.rejections, t)) if review.rejections else None,
        *(_target(review, view, field, given, t) if kind == "readings" else ()),
        *_questions(review, given, t),
        *(table_preview(index, preview, t) for index, preview in review.previews.items()),
        more(review.formats[TABLE] + review.formats[TELEGRAM] - len(review.previews), t),
        row(
            note(t("data.nothing_stored")),
            button(t("app.cancel"), "discard"),
            button(t("data.store"), "store", "primary"),
            look="end sticky",
        ),
        on_change="review",
        kind=kind,
        token=token,
    )
    return Dialog(t("data.review_title"), [body], wide=True)


def _questions(review: Review, given: Mapping[str, str], t: Translator) -> list[Child]:
    needed = {name for fields in review.unstated.values() for name in fields}
    if not needed:
        return []
    units = {"": t("data.choose")} | {unit: unit for unit in GAL_PER_UNIT}
    common = row(
        select("unit", t("data.unit"), units, given.get("unit")) if "unit" in needed else None,
        text_input("dt", t("data.time_step"), given.get("dt"), placeholder="0.01")
        if "dt_s" in needed
        else None,
        look="fields",
    )
    nameless = [index for index, fields in review.unstated.items() if "station" in fields]
    names = [
        row(
            text_input(
                f"{i}.station",
                t("data.station_of", file=review.parts[i].source.basename),
                given.get(f"{i}.station"),
                placeholder="金沢-C",
            ),
            *(
                text_input(
                    f"{i}.{name}", t("app.optional", field=t(f"field.{name}")), given.get(f"{i}.{name}")
                )
                for name in ("lat", "lon")
            ),
            look="fields",
        )
        for i in nameless[:_ASKED_FILES]
    ]
    return [html.H3(t("data.unstated")), common, *names, more(len(nameless) - _ASKED_FILES, t)]


def _target(
    review: Review, view: EventView, field: EventView, given: Mapping[str, str], t: Translator
) -> list[Child]:
    """Ask which earthquake undated records are of. It is filled in only where there can be but one."""
    parts = [part for part in field.parts if part.event.is_open] or [
        p for p in view.parts if p.event.is_for_study
    ]
    prefix = t("app.drill_prefix") if view.event.kind == "drill" else ""
    suggested = _suggested_target(review, parts)
    choices = {"": t("data.choose")} if not suggested else {}
    choices |= {part.event.id: prefix + part.event.title(t) for part in parts}
    choices |= {"drill": prefix + t("app.new_event")} if prefix else {}
    choices |= {"auto": t("data.by_their_dates" if review.is_dated else "data.cannot_tell")}
    choices |= {"new": t("app.new_event"), "study": t("situation.for_study")}
    # A user's choice stands only while the suggestion that it overruled does.
    chosen = given.get("target", suggested) if given.get("suggested") == suggested else suggested
    fields: list[Component] = [select("target", t("data.target"), choices, chosen)]
    if chosen in ("new", "study", "drill"):
        fields.append(text_input("name", t("app.optional", field=t("data.event_name")), given.get("name")))
    is_old = review.origin is not None and datetime.now(JST) - review.origin.time > _OLD
    words = ["data.dated_note" if review.is_dated else "data.undated_note"]
    if is_old and chosen != "study":
        words.append("data.old_note")
    return [row(*fields, look="fields target"), note(" ".join(map(t, words))), hidden("suggested", suggested)]


def _suggested_target(review: Review, parts: Sequence[EventView]) -> str:
    """An event that was made a moment ago and is still empty is waiting for these very files."""
    waiting = [p for p in parts if not p.files and datetime.now(JST) - p.event.created_at < RECENT]
    if review.is_dated:
        known = (
            p
            for p in parts
            if review.origin and p.event.origin and p.event.origin.same_earthquake(review.origin)
        )
        return next((p.event.id for p in (*known, *(p for p in waiting if not p.event.origin))), "auto")
    if len(parts) != 1:
        return "" if parts else "new"
    last_at = parts[0].data_at or parts[0].event.created_at
    return parts[0].event.id if datetime.now(JST) - last_at < RECENT else ""


def share_text(share: Share, view: EventView, t: Translator) -> str:
    counts = {"telegrams": share.telegrams, "intensities": share.intensities, "readings": share.readings}
    what = t("data.share_comma").join(t(f"data.share_{name}", count=n) for name, n in counts.items() if n)
    title = (t("app.drill_prefix") if view.event.kind == "drill" else "") + view.event.title(t)
    text = t("data.share_new" if share.is_new else "data.share_filed", title=title, what=what)
    return what and text + (t("data.filed_study") if view.event.is_for_study else "")


def receipt_dialog(receipt: Receipt, views: Sequence[EventView], t: Translator) -> Dialog:
    """``views`` are of the events that the receipt's shares went to."""
    added = set(receipt.readings)
    flagged = sum(bool(s.flags) for view in views for s in view.assessment.stations if s.reading in added)
    unmatched = [station for view in views for station in view.assessment.unmatched]
    filed = [
        html.Li(text)
        for share, view in zip(receipt.shares, views, strict=True)
        if (text := share_text(share, view, t))
    ]
    figures = {
        "readings": len(receipt.readings),
        "intensities": sum(share.intensities for share in receipt.shares),
        "rejected": len(receipt.rejections),
        "duplicates": len(receipt.duplicates),
        "flagged": flagged,
    }
    body = [
        html.Div(
            [stat(t(f"data.count_{name}"), count) for name, count in figures.items()], className="stats"
        ),
        notice("info", html.Ul(filed, className="problems")) if filed else None,
        notice("warn", rejection_list(receipt.rejections, t)) if receipt.rejections else None,
        notice("warn", t("data.unmatched_names", names=t("app.comma").join(s.name for s in unmatched[:12])))
        if unmatched
        else None,
        row(
            go_button(t("triage.review"), "", page="data"),
            button(t("data.to_map"), "close", "primary"),
            look="end",
        ),
    ]
    return Dialog(t("data.done_title"), body)
