"""Connect a callback together with the role that it needs, and share its answers among screens."""

import json
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from typing import Any

from dash import Dash, Input, Output, State
from flask import Flask, Response, abort, request

from callbacks.markup import as_markup
from components.shell import LIVE_STORES
from portquake.api.access import account, require, rules_of
from portquake.api.context import workspace
from portquake.store.accounts import Role

UPDATE = "/_dash-update-component"
# What a part of a page is drawn from: its choices, the signal of new data, and its event and language.
REDRAW = (Input("params", "data"), Input("live", "data"), State("place", "data"))

# The endpoints that Dash adds and that we use. Its others stay unlisted, and so refused.
_DASH_ROUTES: dict[str, Role] = {
    "_dash_assets.static": "anyone",
    "/_dash-component-suites/<string:package_name>/<path:fingerprinted_path>": "anyone",
    "/_favicon.ico": "anyone",
    "/": "screen",
    "/<path:path>": "screen",
    "/_dash-layout": "screen",
    "/_dash-dependencies": "screen",
    UPDATE: "screen",
}
_KEPT_ANSWERS = 64


@dataclass
class _Answer:
    """Whoever takes the lock first works the body out."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    body: bytes | None = None


def _own_name(body: dict[str, Any]) -> str:
    """Only a desk's header shows who is signed in."""
    places = [item.get("value") for item in body.get("inputs", ()) if item.get("id") == "place"]
    is_wall = any(isinstance(place, dict) and place.get("page") == "briefing" for place in places)
    return account().name if body["output"].startswith("masthead") and not is_wall else ""


class Wiring:
    def __init__(self, app: Dash, server: Flask) -> None:
        self.app = app
        self.roles: dict[str, Role] = {}
        self.wired: set[str] = set()
        self._shared: set[str] = set()
        self._answers: OrderedDict[str, _Answer] = OrderedDict()
        self._lock = threading.Lock()
        self._dispatch: Callable[[], Any] = server.view_functions[UPDATE]
        server.view_functions[UPDATE] = self._update
        server.extensions["portquake.wiring"] = self
        rules_of(server).endpoints.update(_DASH_ROUTES)

    def connect(
        self, role: Role, function: Callable[..., Any], *wires: Any, shared: bool = False, **options: Any
    ) -> None:
        """``shared`` says that its answer depends on nothing but its inputs and the store."""
        running = (wire for wire, *_ in options.get("running", ()))
        self.wired.update(wire.component_id for wire in (*wires, *running))
        outputs = [wire for wire in wires if isinstance(wire, Output)]

        @wraps(function)
        def answer(*given: Any) -> Any:
            found = function(*given)
            values = [
                as_markup(value, self.wired) if output.component_property == "children" else value
                for output, value in zip(outputs, found if len(outputs) > 1 else [found], strict=True)
            ]
            return values if len(outputs) > 1 else values[0]

        self.app.callback(*wires, **options)(answer)
        output = next(reversed(self.app.callback_map))
        self.roles[output] = role
        if shared:
            self._shared.add(output)

    def _update(self) -> Any:
        body = request.get_json(silent=True)
        output = body.get("output") if isinstance(body, dict) else None
        if not isinstance(body, dict) or not isinstance(output, str) or output not in self.roles:
            abort(403)
        require(self.roles[output])
        return self._once(body) if output in self._shared else self._dispatch()

    def _once(self, body: dict[str, Any]) -> Any:
        """Hundreds of screens ask the same question at once: one works it out, and the rest wait."""
        given = [
            item
            for item in (*body.get("inputs", ()), *body.get("state", ()))
            if item.get("id") not in LIVE_STORES
        ]
        database = workspace().database
        latest = database.recent.get("latest", database.latest)
        key = json.dumps([latest, account().role, _own_name(body), body["output"], given], sort_keys=True)
        with self._lock:
            answer = self._answers.setdefault(key, _Answer())
            while len(self._answers) > _KEPT_ANSWERS:
                self._answers.popitem(last=False)
        with answer.lock:
            if answer.body is None:
                answer.body = self._dispatch().get_data()
        return Response(answer.body, mimetype="application/json")
