"""The Add data dialog: choose, check what was understood, and see what came of it."""

from collections.abc import Mapping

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
from portquake.i18n import Translator
from portquake.intake.parts import TABLE
from portquake.readers.values import GAL_PER_UNIT
from portquake.service.data.review import Review
from portquake.service.data.uploads import Receipt
from portquake.service.view import EventView
from portquake.store.events import Event

_ASKED_FILES = 40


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
        number_input("psi", t("field.psi_with_unit")),
        row(button(t("data.check"), "type_psi", "default"), look="end"),
    )
    return Dialog(t("app.add_data"), [drop, html.Div([paste, typed], className="halves")], wide=True)


def review_dialog(
    kind: str, token: str, review: Review, event: Event, given: Mapping[str, str], t: Translator
) -> Dialog:
    waveforms = {name: count for name, count in review.formats.items() if name != TABLE}
    summary = " · ".join(
        t("data.format_count", format=t(f"data.format_{name}"), count=n) for name, n in waveforms.items()
    )
    body = form(
        notice("info", html.B(summary), origin_text(review.origin) if review.origin else None)
        if waveforms
        else None,
        notice("warn", rejection_list(review.rejections, t)) if review.rejections else None,
        *(_target(review, event, given, t) if kind == "readings" else ()),
        *_questions(review, given, t),
        *(table_preview(index, preview, t) for index, preview in review.previews.items()),
        more(review.formats[TABLE] - len(review.previews), t),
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


def _target(review: Review, event: Event, given: Mapping[str, str], t: Translator) -> list[Child]:
    """Offer the open event, unless it is an example or the files are plainly of another earthquake."""
    differs = bool(review.origin and event.origin and not event.origin.same_earthquake(review.origin))
    choices = {"new": t("app.new_event")}
    if event.kind != "example":
        choices = {event.id: event.title(t)} | choices
    suggested = "new" if differs or event.id not in choices else event.id
    # A user's choice stands only while the suggestion that it overruled does.
    chosen = given.get("target", suggested) if given.get("suggested") == suggested else suggested
    fields: list[Component] = [select("target", t("data.target"), choices, chosen)]
    if chosen == "new":
        fields.append(text_input("name", t("app.optional", field=t("data.event_name")), given.get("name")))
    warning = notice("warn", t("data.other_earthquake")) if differs and event.id in choices else None
    remembered = hidden("suggested", suggested)
    return [warning, row(*fields, look="fields target"), remembered]


def receipt_dialog(receipt: Receipt, view: EventView, t: Translator) -> Dialog:
    added = set(receipt.readings)
    flagged = sum(bool(s.flags) for s in view.assessment.stations if s.reading in added)
    unmatched = view.assessment.unmatched
    figures = {
        "readings": len(receipt.readings),
        "rejected": len(receipt.rejections),
        "duplicates": len(receipt.duplicates),
        "flagged": flagged,
    }
    body = [
        html.Div(
            [stat(t(f"data.count_{name}"), count) for name, count in figures.items()], className="stats"
        ),
        notice("warn", rejection_list(receipt.rejections, t)) if receipt.rejections else None,
        notice("warn", t("data.unmatched_names", names=", ".join(s.name for s in unmatched[:12])))
        if unmatched
        else None,
        row(
            go_button(t("triage.review"), "", page="data"),
            button(t("data.to_map"), "close", "primary"),
            look="end",
        ),
    ]
    return Dialog(t("data.done_title"), body)
