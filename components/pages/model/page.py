"""The Model page: can I trust it?"""

from collections.abc import Sequence
from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from components.pages.model.figures import curve_chart, reliability_chart, roc_chart, trace_chart
from components.pages.model.hindcast import hindcast_card
from components.widgets.elements import (
    Child,
    Dialog,
    button,
    card,
    classes,
    download,
    go_button,
    headings,
    note,
    notice,
    row,
    stat,
    table,
    tag,
)
from components.widgets.forms import footer
from portquake.exports.figures import NOTHING, percent
from portquake.fragility.curves import FORMS
from portquake.fragility.samplers import Fit
from portquake.fragility.validation import Confusion, Roc, confusion, even_odds_psi, leave_one_out, roc
from portquake.i18n import Translator
from portquake.journal.model import Model, default_model, known_models
from portquake.ports.field.hindcast import hindcast
from portquake.service.view import EventView
from portquake.triage.judgement import LEAST_PSI, past_record


def model_page(
    view: EventView, model: Model, fits: Sequence[Fit], problem: str, t: Translator
) -> list[Child]:
    """Show ``model``, which need not be the event's, and its ``fits`` by each method that was asked for."""
    curve = roc(model.data)
    other = replace(model, form=next(form for form in FORMS if form != model.form))
    scores = leave_one_out(model.form, model.data)
    figures = [
        stat(
            t("model.records"),
            len(model.data.cases),
            t("model.of_which_damaged", count=int(model.data.damaged.sum())),
        ),
        stat("AUC", f"{curve.auc:.3f}", t("model.auc_hint")),
        stat(t("model.cutoff_even"), t("model.at_psi", psi=even_odds_psi(model.posterior))),
    ]
    main = [
        card(
            model.title(t),
            None if model.id == view.model.id else notice("warn", t("model.not_in_use")),
            html.Div(figures, className="stats"),
            curve_chart(model.posterior, other.posterior, t),
            note(t("drawer.curve_key")),
            lead=t("model.source"),
            actions=[download(t("model.download"), f"/ui/records/{model.id}.csv")],
        ),
        html.Div(
            [
                card(t("model.roc"), roc_chart(curve, t), lead=t("model.roc_lead")),
                card(
                    t("model.reliability"),
                    reliability_chart(scores.reliability, t),
                    lead=t("model.reliability_lead"),
                ),
            ],
            className="halves",
        ),
        hindcast_card(hindcast(), t),
        _cutoffs(model, curve, t),
        _methods(fits, problem, t),
    ]
    side = [_models(view, model, t), _limits(model, t), _judgement(model, t)]
    return [html.Div([html.Div(main), html.Div(side)], className="columns")]


def _models(view: EventView, shown: Model, t: Translator) -> Component:
    def entry(model: Model) -> Component:
        is_used, is_default = model.id == view.model.id, model.id == default_model(view.entries).id
        marks = [
            tag(t("model.this_event"), "basis") if is_used else None,
            tag(t("model.new_events")) if is_default else None,
        ]
        scores = leave_one_out(model.form, model.data)
        actions = [
            None if is_used else button(t("model.use_here"), "open_use_model", "small", model=model.id),
            None if is_default else button(t("model.use_for_new"), "default_model", "small", model=model.id),
        ]
        parts = [
            html.Div([go_button(model.title(t), model=model.id), *marks]),
            note(t("model.scores", log_loss=scores.log_loss, brier=scores.brier)),
            row(*actions),
        ]
        return html.Div(parts, className=classes("model", current=model.id == shown.id))

    add = button(t("model.recalibrate"), "open_add", kind="calibration")
    return card(
        t("model.models"),
        *map(entry, known_models(view.entries).values()),
        note(t("model.scores_note")),
        row(add),
        lead=t("model.models_lead"),
    )


def _limits(model: Model, t: Translator) -> Component:
    limits = [
        t("model.limit_whole_port"),
        t("model.limit_range", psi=float(model.data.psi.max())),
        t("flag.distant_great_earthquake"),
        t("model.limit_tsunami"),
        t("model.limit_surface"),
        t("model.limit_filter"),
        t("model.limit_estimates"),
    ]
    return card(t("drawer.limits"), html.Ul([html.Li(text) for text in limits], className="spaced"))


def _judgement(model: Model, t: Translator) -> Component:
    rows = [
        (
            t(f"triage.range_{name}"),
            t(f"triage.action_{name}"),
            "{} / {}".format(*past_record(name, model.data)),
        )
        for name in LEAST_PSI
    ]
    return card(
        t("model.judgement"), table([*headings(t, "psi", "action"), t("model.damaged_before")], rows, [2])
    )


def _cutoffs(model: Model, curve: Roc, t: Translator) -> Component:
    # The note's Table F.2 has a matrix for each distinct cut-off, and one where the curve is 50%.
    names: dict[Confusion, list[str]] = {}
    for name, point in (
        *curve.cutoffs.items(),
        ("even", confusion(model.data, even_odds_psi(model.posterior))),
    ):
        names.setdefault(point, []).append(t(f"model.cutoff_{name}"))

    def matrix(point: Confusion, rules: list[str]) -> Component:
        rows = [
            (t("model.called_damaged"), point.hits, point.false_alarms),
            (t("model.called_undamaged"), html.B(point.misses, className="missed"), point.correct_rejections),
        ]
        return html.Div(
            [
                html.H3(t("model.at_psi", psi=point.cutoff)),
                note(t("drawer.separator").join(rules)),
                table([t("model.call"), t("drawer.damaged"), t("drawer.undamaged")], rows, [1, 2]),
                note(t("model.caught", share=percent(point.recall), count=point.misses)),
            ]
        )

    return card(
        t("model.cutoffs"),
        html.Div([matrix(*item) for item in names.items()], className="matrices"),
        lead=t("model.cutoffs_lead"),
    )


def _methods(fits: Sequence[Fit], problem: str, t: Translator) -> Component:
    def cells(fit: Fit) -> list[Child]:
        error = fit.monte_carlo_error
        values = [f"{fit.beta[i]:.4g}" + ("" if error is None else f" ± {error[i]:.1g}") for i in (0, 1)]
        spans = [f"{fit.low[i]:.3g} … {fit.high[i]:.3g}" for i in (0, 1)]
        r_hat = NOTHING if fit.r_hat is None else f"{fit.r_hat:.3f}"
        return [t(f"model.method_{fit.method}"), values[0], spans[0], values[1], spans[1], r_hat]

    titles = [t("model.method"), "β0", t("model.interval"), "β1", t("model.interval"), "R-hat"]
    traces = [trace_chart(f.chains, t(f"model.method_{f.method}"), t) for f in fits if f.chains is not None]
    return card(
        t("model.methods"),
        table(titles, map(cells, fits), range(1, 6)),
        notice("warn", problem) if problem else None,
        html.Div(traces, className="halves") if traces else None,
        lead=t("model.methods_lead"),
        actions=[None if traces else go_button(t("model.run_samplers"), "", samplers="1")],
    )


def use_model_dialog(view: EventView, model: Model, t: Translator) -> Dialog:
    words = t("model.use_here_note", event=view.event.title(t), model=model.title(t))
    return Dialog(
        t("model.use_here"), [html.P(words), footer(t, t("model.use_here"), "use_model", model=model.id)]
    )
