"""Take in files, pasted text or a typed figure: stage, review, store, and withdraw."""

from collections import defaultdict
from dataclasses import replace

from callbacks.actions.reply import Actions, Reply, Values, answered, needed_number, needed_text
from callbacks.actions.situation import place_of
from callbacks.context import Context
from components.pages.data.add import choose_dialog, receipt_dialog, review_dialog, share_text
from components.pages.data.page import withdraw_dialog
from portquake.api.access import require
from portquake.api.events import options_from
from portquake.errors import InputError, ask
from portquake.exports.spreadsheet import to_csv
from portquake.journal.situation import Joined
from portquake.readers.source import ReadOptions
from portquake.records import RejectedError
from portquake.service.data import uploads
from portquake.service.data.imports import IMPORTS
from portquake.service.data.previews import Destination
from portquake.service.data.review import Answers, Review, review_staged
from portquake.service.staging import Staging
from portquake.store.events import DRILL_SITUATION


def open_add(c: Context, values: Values) -> Reply:
    require(IMPORTS[kind := values.get("kind", "readings")].role)
    return Reply(choose_dialog(kind, c.view, c.t))


def paste(c: Context, values: Values) -> Reply:
    needed_text(c, values, "text")
    return _stage_text(c, values["kind"], c.t("data.pasted_name"), values["text"])


def type_psi(c: Context, values: Values) -> Reply:
    port = c.port(needed_text(c, values, "port"))
    row: dict[str, object] = {"station": port.title(c.t), "port": port.code}
    if values.get("psi", "").strip():
        row["psi"] = needed_number(c, values, "psi")
    if values.get("intensity"):
        row["intensity"] = values["intensity"]
    if ("psi" in row) == ("intensity" in row):
        raise InputError("data.one_figure")
    return _stage_text(c, "readings", c.t("data.typed_name", port=port.title(c.t)), to_csv(list(row), [row]))


def _stage_text(c: Context, kind: str, name: str, text: str) -> Reply:
    staging = Staging.new(c.workspace.folder)
    staging.add([staging.write(name, text.encode("utf-8", "replace"))], unpack=False)
    values = {"kind": kind, "token": staging.token}
    _, found = _review(c, values)
    # With no rows or columns to review, the form stays open, so that the text need not be typed again.
    for preview in found.previews.values():
        if preview.understood.rejections and not (preview.table or preview.understood.rows):
            staging.discard()
            raise RejectedError(preview.understood.rejections)
    return Reply(review_dialog(kind, staging.token, found, c.view, c.field, values, c.t))


def review(c: Context, values: Values) -> Reply:
    _, found = _review(c, values)
    return Reply(review_dialog(values["kind"], values["token"], found, c.view, c.field, values, c.t))


def discard(c: Context, values: Values) -> Reply:
    Staging.named(c.workspace.folder, values["token"]).discard()
    return Reply()


def store(c: Context, values: Values) -> Reply:
    staging, found = _review(c, values)
    found.check()
    if values["kind"] != "readings":
        rows, shown = found.store_tables()
        staging.discard()
        return Reply(toast=c.t("data.rows_stored", count=rows), go=shown)
    event_id = _target(c, values)
    receipt = uploads.store_parts(
        c.workspace, event_id, found.parts, found.rejections, staging.note_progress, ahead=staging.settled()
    )
    staging.discard()
    views = [c.workspace.view(share.event_id) for share in receipt.shares]
    go = place_of(c, views[0].event) if views else None
    is_plain = len(views) == 1 and not (
        receipt.rejections or receipt.duplicates or views[0].assessment.unmatched
    )
    if not is_plain:
        return Reply(receipt_dialog(receipt, views, c.t), go=go)
    return Reply(toast=share_text(receipt.shares[0], views[0], c.t), go=go)


def _target(c: Context, values: Values) -> str | None:
    """Return the event for records that name no earthquake, or None if the officer cannot tell."""
    target, name = values["target"], values.get("name", "")
    if not target:
        raise InputError("data.choose_target")
    if target in ("new", "study"):
        return c.workspace.create_event(name, for_study=target == "study").id
    if target == "drill":
        return c.workspace.create_event(
            name, drill=Joined(c.view.event.situation.removesuffix(DRILL_SITUATION))
        ).id
    return None if target == "auto" else c.workspace.own_event(target).id


def open_withdraw(c: Context, values: Values) -> Reply:
    return Reply(
        withdraw_dialog(uploads.find_upload(c.workspace.view(values["event"]), values["upload"]), c.t)
    )


def withdraw(c: Context, values: Values) -> Reply:
    uploads.withdraw(c.workspace, values["event"], values["upload"], values.get("file"))
    return Reply(toast=c.t("data.withdrawn"))


def check_rejections(c: Context, values: Values) -> Reply:
    ask(answered(values), "data.ask_checked")
    uploads.check_rejections(c.workspace, values["event"], values["seen"])
    return Reply(toast=c.t("app.saved"))


def _review(c: Context, values: Values) -> tuple[Staging, Review]:
    require(IMPORTS[values["kind"]].role)
    staging = Staging.named(c.workspace.folder, values["token"])
    destination = Destination(c.workspace, c.view.event.id, c.t, answered(values))
    return staging, review_staged(values["kind"], destination, staging, _answers(values))


def _answers(values: Values) -> Answers:
    """Read fields named "3.station" or "3.column.0.Sheet1", where 3 is a file's place in the staging."""
    by_file: defaultdict[int, Values] = defaultdict(dict)
    for key, value in values.items():
        index, _, name = key.partition(".")
        if index.isdecimal():
            by_file[int(index)][name] = value
    return Answers(options_from(values), {index: _options(fields) for index, fields in by_file.items()})


def _options(fields: Values) -> ReadOptions:
    options = options_from(fields)
    pickers = [
        (*name.split(".", 2)[1:], field) for name, field in fields.items() if name.startswith("column.")
    ]
    # Choices that were made for another sheet say nothing of this one.
    chosen = [(field, int(column)) for column, sheet, field in pickers if options.sheet in (None, sheet)]
    columns: dict[str, int] = {}
    for field, column in chosen:
        if field and columns.setdefault(field, column) != column:
            raise InputError("table.twin_columns", field=field, first=columns[field] + 1, second=column + 1)
    return replace(options, columns=columns if chosen else None)


ACTIONS: Actions = {
    "officer": (open_add, paste, type_psi, review, discard, store, open_withdraw, withdraw, check_rejections)
}
