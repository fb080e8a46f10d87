"""Damage curves as they are stored: with their records, so that no later change can alter one."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass

from portquake import bundled
from portquake.fragility.curves import FORMS, Calibration, Form
from portquake.fragility.posterior import Posterior, fit_posterior
from portquake.i18n import Translator
from portquake.store.database import Entry, Journal


@dataclass(frozen=True)
class Model:
    """A form of curve and its records, of which the last ``added`` are users' own."""

    form: Form
    data: Calibration
    name: str = ""
    added: int = 0
    # Where the added records came from, so that none is added twice.
    sources: tuple[str, ...] = ()

    @property
    def id(self) -> str:
        digest = hashlib.sha256(json.dumps(self.data.cases).encode()).hexdigest()
        return f"{self.form}-{digest[:8]}"

    @property
    def posterior(self) -> Posterior:
        return fit_posterior(self.form, self.data)

    def title(self, t: Translator) -> str:
        form = t(f"model.form_{self.form}")
        return t("model.own_title", form=form, name=self.name, count=self.added) if self.added else form


def bundled_models() -> list[Model]:
    return [Model(form, bundled.calibration()) for form in FORMS]


def known_models(entries: Iterable[Entry]) -> dict[str, Model]:
    """Return the bundled models and the stored ones, by id."""
    models = {model.id: model for model in bundled_models()}
    for data in (entry.data for entry in entries if entry.kind == "calibration"):
        cases = Calibration(tuple((psi, damaged) for psi, damaged in data["cases"]))
        models[data["id"]] = Model(data["form"], cases, data["name"], data["added"], tuple(data["sources"]))
    return models


def default_model(entries: Iterable[Entry]) -> Model:
    """Return the model that new events get: the note's, until a user chooses another."""
    entries = list(entries)
    chosen = [entry.data["id"] for entry in entries if entry.kind == "default_model"]
    return known_models(entries)[chosen[-1]] if chosen else bundled_models()[0]


def keep_model(journal: Journal, model: Model) -> None:
    if all(entry.data["id"] != model.id for entry in journal.entries(None, "calibration")):
        data = {"id": model.id, "form": model.form, "name": model.name, "added": model.added}
        journal.append(None, "calibration", data | {"sources": model.sources, "cases": model.data.cases})


def use_model(journal: Journal, event_id: str | None, model: Model) -> None:
    """Assess an event with a model from now on or, given no event, every event made from now on."""
    keep_model(journal, model)
    journal.append(event_id, "model" if event_id else "default_model", {"id": model.id})
