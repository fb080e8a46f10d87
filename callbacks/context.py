"""Where a browser is: its page, event and language, and the rest of its address."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from dash.exceptions import PreventUpdate

from portquake.api.access import require
from portquake.api.context import workspace
from portquake.errors import InputError, NotFoundError
from portquake.i18n import Translator, language
from portquake.ports.register import Port
from portquake.ports.scope import Scope
from portquake.readers.text import tidy
from portquake.readers.values import number
from portquake.service.situation.views import default_key, field_view, known_key, shown
from portquake.service.view import EventView
from portquake.service.workspace import Workspace

Stored = Mapping[str, Any] | None


@dataclass(frozen=True)
class Context:
    workspace: Workspace
    page: str
    event_id: str
    t: Translator
    params: Mapping[str, str]
    # The revision to replay, if the page is not showing the present.
    until: int | None = None

    @classmethod
    def of(cls, place: Stored, params: Stored = None) -> "Context":
        """Read the ``place`` and ``params`` stores, which ``assets/address.js`` fills."""
        if not place:
            raise PreventUpdate
        if place["page"] != "briefing":
            require("viewer")
        texts = {name: str(value) for name, value in (params or {}).items()}
        until = int(place["at"]) if re.fullmatch("[0-9]{1,9}", place.get("at", "")) else None
        return cls(
            workspace(), place["page"], place["event"], Translator(language(place["lang"])), texts, until
        )

    @cached_property
    def view(self) -> EventView:
        """The situation or the event in the address or, if there is none such, what a page opens on."""
        events = self.workspace.events()
        try:
            return shown(self.workspace, known_key(events, self.event_id), self.until)
        except NotFoundError:
            return shown(self.workspace, default_key(events))

    @cached_property
    def field(self) -> EventView:
        """Where the reports, teams, pins and bulletins of what is shown belong."""
        return field_view(self.workspace, self.view.event.id, self.until)

    @cached_property
    def scope(self) -> Scope:
        return Scope.within(self.view.assessment.register, self.param("bureau"))

    def param(self, name: str) -> str:
        return self.params.get(name, "")

    def number(self, name: str, default: float) -> float:
        value = number(tidy(self.param(name)), comma_groups=True) if self.param(name) else default
        if abs(value) > 1e9:
            raise InputError("table.out_of_range", field=name, value=self.param(name), low="-1e9", high="1e9")
        return value

    def whole_param(self, name: str) -> int | None:
        return int(self.param(name)) if re.fullmatch("[0-9]{1,9}", self.param(name)) else None

    def port(self, code: str) -> Port:
        return self.view.assessment.register.port(code)
