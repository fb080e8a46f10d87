"""Between events: which design coefficient costs least over a berth's life."""

from collections.abc import Mapping, Sequence

from dash import html
from dash.development.base_component import Component

from components.pages.berths.frame import show_button
from components.widgets import charts
from components.widgets.colours import ACCENT, MUTED, SECOND
from components.widgets.elements import Child, button, card, note, table
from components.widgets.forms import form, select, text_input
from portquake.berths.lifetime import COEFFICIENTS, DISCOUNT_RATE, RANGES, YEARS, Lifetime, Plan
from portquake.berths.perception import PerceptionFit
from portquake.exports.berth_tables import lifetime_table, perception_table
from portquake.i18n import Translator
from portquake.readers.costs import COSTS

EDITABLE = tuple(name for name in RANGES if name != "actual_kh")


def controls(plans: Sequence[Plan], index: int, given: Mapping[str, str], t: Translator) -> Component:
    """Empty fields show the stored plan's values, and take others to try."""
    plan = plans[index]

    def field(name: str, default: float) -> Child:
        return text_input(name, t(f"field.{name}"), given.get(name), placeholder=f"{default:.5g}")

    own = [*(field(name, getattr(plan, name)) for name in EDITABLE), *map(field, COSTS, plan.costs_kyen_m)]
    perceptions = {name: t(f"loss.perception_{name}") for name in ("none", "paper", "fitted")}
    fields = form(
        select("plan", t("field.berth"), {str(i): p.name for i, p in enumerate(plans)}, str(index)),
        html.Div([field("years", YEARS), field("rate", DISCOUNT_RATE)], className="pairs"),
        select("perception", t("loss.perception"), perceptions, given.get("perception")),
        html.Details(
            [html.Summary(t("loss.own_values")), html.Div(own, className="pairs")],
            open=any(n in given for n in (*EDITABLE, *COSTS)),
        ),
        show_button(t),
    )
    return card(t("berths.tab_planning"), fields, actions=[button(t("app.import"), "open_add", kind="plans")])


def cost_card(plan: Plan, cost: Lifetime, is_perceived: bool, t: Translator) -> Component:
    labels = [f"{kh:.2f}" for kh in COEFFICIENTS]
    parts = (
        ("construction", cost.construction, MUTED),
        ("repair", cost.repair, ACCENT),
        ("freight", cost.freight, SECOND),
    )
    bars = [
        charts.bars(labels, kyen / 1000, colour, name=t(f"loss.{name}"), hovertemplate="%{y:,.0f}")
        for name, kyen, colour in parts
    ]
    mark = {
        "text": t("loss.cheapest"),
        "x": COEFFICIENTS.index(cost.cheapest_kh),
        "y": float(cost.total.min()) / 1000,
        "ax": 0,
        "ay": -26,
    }
    axes = {
        "xaxis": charts.axis(t("field.kh"), type="category"),
        "yaxis": charts.axis(t("loss.million_yen"), tickformat=","),
    }
    titles, *rows = lifetime_table(cost, t)
    return card(
        t("loss.cheapest_for", name=plan.name, kh=cost.cheapest_kh),
        charts.chart(bars, 270, barmode="stack", showlegend=True, annotations=[mark], **axes),
        table(titles, rows, range(1, 5)),
        note(t("loss.units")),
        lead=t("loss.perceived_lead" if is_perceived else "loss.lifetime_lead"),
    )


def fits_card(fits: Sequence[PerceptionFit], t: Translator) -> Component:
    titles, *rows = perception_table(fits, t)
    return card(t("loss.models"), table(titles, rows, range(1, 8)), lead=t("loss.models_lead"))
