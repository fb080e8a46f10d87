"""Recalibrate: add users' records to a model's, under the note's rules."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from portquake import bundled
from portquake.errors import InputError
from portquake.exports.documents import Document
from portquake.fragility.curves import FORMS, Calibration
from portquake.fragility.likelihood import check_fittable
from portquake.fragility.samplers import Method, fit
from portquake.fragility.selection import Case, exclusions
from portquake.fragility.validation import leave_one_out, roc
from portquake.i18n import Message
from portquake.journal.model import Model
from portquake.records import Rejection
from portquake.service.workspace import Workspace
from portquake.store.models import keep_model, use_model


@dataclass(frozen=True)
class Selection:
    kept: tuple[Case, ...]
    excluded: tuple[Rejection, ...]

    @property
    def unchecked(self) -> int:
        return sum(not case.is_checkable for case in self.kept)


def _identity(case: Case) -> str:
    return f"{case.port} {case.time.date() if case.time else ''} {case.psi:.1f} {case.damaged:d}"


def select_cases(
    base: Model | None, cases: Sequence[Case], file: str, others: Sequence[Case] = ()
) -> Selection:
    """Apply the note's rules, and leave out the records that the model is known to hold already."""
    past = [Case(c.psi, c.damaged, None, c.port.code, c.event.origin.time) for c in bundled.past_cases()]
    held = {*base.sources, *map(_identity, past)} if base else set()
    kept, excluded = [], []
    for case, reason in zip(cases, exclusions(cases, [*past, *others]), strict=True):
        if reason := reason or (Message("model.already_in") if _identity(case) in held else None):
            excluded.append(Rejection(file, reason, case.row))
        else:
            kept.append(case)
    return Selection(tuple(kept), tuple(excluded))


def extended(base: Model, cases: Sequence[Case], name: str) -> Model:
    """Return a model with more records, or raise if they cannot fix a curve."""
    added = tuple((case.psi, case.damaged) for case in cases)
    if not added:
        raise InputError("model.nothing_to_add")
    if base.data.cases and sorted(added) == sorted(bundled.calibration().cases):
        raise InputError("model.the_notes_own")
    data = Calibration(base.data.cases + added)
    check_fittable(data)
    return Model(base.form, data, name, base.added + len(added), (*base.sources, *map(_identity, cases)))


def save_model(workspace: Workspace, model: Model) -> None:
    """Keep a model in both forms. No event changes until a user asks for that."""
    with workspace.database.write() as journal:
        for form in FORMS:
            keep_model(journal, replace(model, form=form))


def choose_model(workspace: Workspace, event_id: str | None, model: Model) -> None:
    with workspace.database.write() as journal:
        use_model(journal, event_id, model)


def calibration_document(model: Model, method: Method) -> Document:
    """Return what ``portquake calibrate`` prints."""
    fitted, curve = fit(model.form, model.data, method), roc(model.data)
    document = {
        "model": model.form,
        "method": method,
        "n": len(model.data.cases),
        "damaged": int(model.data.damaged.sum()),
        "beta0": float(fitted.beta[0]),
        "beta1": float(fitted.beta[1]),
        "beta0_interval": [float(fitted.low[0]), float(fitted.high[0])],
        "beta1_interval": [float(fitted.low[1]), float(fitted.high[1])],
        "auc": curve.auc,
        "cutoffs": {name: point.cutoff for name, point in curve.cutoffs.items()},
        "loo_log_loss": leave_one_out(model.form, model.data).log_loss,
    }
    return document if fitted.r_hat is None else document | {"r_hat": fitted.r_hat}
