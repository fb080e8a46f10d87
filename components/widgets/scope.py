"""The officer's bureau or prefecture. ``assets/address.js`` remembers it, and carries it to every page."""

from collections.abc import Iterable
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import data, go_button, notice
from components.widgets.forms import options
from portquake.exports.words import is_urgent
from portquake.i18n import Translator
from portquake.ports.register import Register
from portquake.ports.scope import Scope
from portquake.triage.result import PortResult


def scope_chooser(register: Register, scope: Scope, t: Translator) -> Component:
    """Return the choice of scope. Any page that leaves ports out by it must show this."""
    groups = [
        html.Optgroup(options({name: t.term(name) for name in names}, scope.name), label=label)
        for label, names in (
            (t("field.bureau"), register.bureaus),
            (t("field.prefecture"), register.prefectures),
        )
    ]
    aria: dict[str, Any] = {"aria-label": t("triage.scope")}
    return html.Select(
        [*options({"": Scope().title(t)}, scope.name), *groups],
        className="scope",
        **aria,
        **data(param="bureau"),
    )


def outside_text(results: Iterable[PortResult], scope: Scope, t: Translator) -> str:
    """Count the ports that the scope hides and that need somebody, or return "" if there is none."""
    hidden = [result for result in results if not scope.includes(result.port)]
    urgent = sum(map(is_urgent, hidden))
    doubted = sum(result.action in ("slight_in_doubt", "none_in_doubt") for result in hidden)
    counts = [
        t("triage.outside_urgent", count=urgent) if urgent else "",
        t("triage.outside_doubted", count=doubted) if doubted else "",
    ]
    words = t("triage.comma").join(filter(None, counts))
    return words and t("triage.outside", scope=scope.title(t), counts=words)


def outside_notice(results: Iterable[PortResult], scope: Scope, t: Translator) -> Component | None:
    """Return the line that keeps a calm scope from passing for a calm country. Give it every port."""
    if not scope:
        return None
    widen = go_button(t("triage.show_all"), bureau=None)
    if words := outside_text(results, scope, t):
        return notice("warn", html.B(words), widen)
    return notice("info", t("triage.scoped", scope=scope.title(t)), widen)
