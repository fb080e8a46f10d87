"""The dialogs of the Compare page: a pin, and the weights."""

from dash import html

from components.widgets.elements import Dialog, note
from components.widgets.forms import footer, form, number_input, select, text_input
from portquake.i18n import Translator
from portquake.ports.register import Port
from portquake.service.view import EventView
from portquake.triage.priority import Weights

_LISTED = 150


def pin_dialog(port: Port, t: Translator) -> Dialog:
    reason = text_input(
        "reason", t("field.reason"), hint=t("compare.pin_note"), placeholder=t("compare.pin_example")
    )
    return Dialog(
        t("compare.pin_title", port=port.title(t)),
        [form(reason, footer(t, t("compare.pin"), "pin"), port=port.code)],
    )


def weights_dialog(view: EventView, weights: Weights, t: Translator) -> Dialog:
    if weights.by == "class":
        names = dict.fromkeys(
            [*weights.classes, *(p.port_class for p in view.assessment.register.ports if p.port_class)]
        )
        fields = [
            number_input(f"class.{name}", t.term(name), weights.classes.get(name))
            for name in list(names)[:_LISTED]
        ]
    else:
        ports = [result.port for result in view.assessment.ranked[:_LISTED]]
        fields = [number_input(f"cargo.{port.code}", port.title(t), weights.stated(port)) for port in ports]
    body = form(
        select(
            "weigh",
            t("compare.weigh_by"),
            {by: t(f"compare.weigh_{by}") for by in ("class", "cargo")},
            weights.by,
        ),
        note(t(f"compare.by_{weights.by}")),
        html.Div(fields, className="pairs"),
        footer(t, t("app.save"), "save_weights"),
        on_change="open_weights",
    )
    return Dialog(t("compare.edit_weights"), [body])
