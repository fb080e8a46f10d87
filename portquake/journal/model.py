"""Damage curves as they are stored: with their records, so that no later change can alter one."""

import hashlib
import json
from dataclasses import dataclass

from portquake import bundled
from portquake.errors import NotFoundError
from portquake.fragility.curves import FORMS, Calibration, Form
from portquake.fragility.posterior import Posterior, fit_posterior
from portquake.i18n import Translator
from portquake.journal.entry import Entries, Fact, Names, facts_of, latest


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


@dataclass(frozen=True)
class ModelKept(Fact):
    kind = "calibration"
    is_history = False

    id: str
    form: Form
    name: str
    added: int
    sources: tuple[str, ...]
    cases: tuple[tuple[float, bool], ...]


@dataclass(frozen=True)
class ModelChosen(Fact):
    """The model that an event is assessed with."""

    kind = "model"
    is_news = True

    id: str

    def words(self, names: Names) -> str:
        return names.t("entry.model", model=names.models[self.id])


@dataclass(frozen=True)
class DefaultModelChosen(Fact):
    kind = "default_model"
    is_history = False
    travels = False

    id: str


def known_models(entries: Entries) -> dict[str, Model]:
    """Return the bundled models and the stored ones, by id."""
    models = {model.id: model for model in bundled_models()}
    for kept in facts_of(entries, ModelKept):
        models[kept.id] = Model(kept.form, Calibration(kept.cases), kept.name, kept.added, kept.sources)
    return models


def find_model(entries: Entries, model_id: str) -> Model:
    if (model := known_models(entries).get(model_id)) is None:
        raise NotFoundError("model.unknown", id=model_id)
    return model


def default_model(entries: Entries) -> Model:
    """Return the model that new events get: the note's, until a user chooses another."""
    chosen = latest(entries, DefaultModelChosen)
    return known_models(entries)[chosen.id] if chosen else bundled_models()[0]
