"""Tables of results about berths, in words and figures that a page and a command share."""

from collections.abc import Sequence

from portquake.berths.lifetime import COEFFICIENTS, Lifetime
from portquake.berths.loss import PortLoss, Spread
from portquake.berths.ordered import OrderedFit
from portquake.berths.perception import PerceptionFit
from portquake.berths.surrogate import Surrogate
from portquake.exports.figures import NOTHING, decimal
from portquake.i18n import Translator

Rows = list[list[str]]


def million_yen(kyen: float | None) -> str:
    return NOTHING if kyen is None else f"{kyen / 1000:,.0f}"


def rough_gal(pga_gal: float) -> str:
    """Write an estimated PGA to two figures.

    >>> rough_gal(1234.5), rough_gal(0.2)
    ('1,200', '0.2')
    """
    rounded = float(f"{pga_gal:.2g}")
    return f"{rounded:,.0f}" if rounded >= 1 else f"{max(rounded, 0.1):.1f}"


def spread_text(spread: Spread | None, divisor: float = 1000) -> str:
    if spread is None:
        return NOTHING
    return "{:,.0f} ({:,.0f}–{:,.0f})".format(
        *(value / divisor for value in (spread.mean, spread.low, spread.high))
    )


def loss_titles(t: Translator) -> list[str]:
    return [t("field.port"), *(t(f"loss.{name}") for name in ("repair", "days", "freight", "unplaced"))]


def loss_cells(loss: PortLoss) -> list[str]:
    """Return the figures under ``loss_titles``, after the port's name."""
    unplaced = decimal(loss.unplaced_teu, 0) if loss.freight_kyen else NOTHING
    return [
        spread_text(loss.repair_kyen),
        spread_text(loss.days_out, 1),
        spread_text(loss.freight_kyen),
        unplaced,
    ]


def level_table(model: Surrogate, t: Translator) -> Rows:
    rows = [[t(f"field.{name}") for name in ("psi", "cases", "modes", "kept", "worst_error")]]
    for level in model.levels:
        modes = level.modes.shape[1]
        kept, worst = level.contributions[:modes].sum(), level.errors.max()
        rows.append([f"{level.psi:g}", str(len(level.soils)), str(modes), f"{kept:.2%}", f"{worst:.1%}"])
    return rows


def fit_table(fit: OrderedFit, t: Translator) -> Rows:
    zeta = "{:.3f} ({:.3f}–{:.3f})".format(fit.curves.zetas[0], *fit.zeta_interval)
    crossings = dict(fit.crossings)
    rows = [
        [
            t("field.state"),
            *(
                t(f"berths.column_{name}")
                for name in ("median", "zeta", "own_median", "own_zeta", "crossing")
            ),
        ]
    ]
    for state, (median, span, own) in enumerate(
        zip(fit.curves.medians, fit.median_intervals, fit.separate, strict=True), 1
    ):
        alone = [f"{own.medians[0]:.4g}", f"{own.zetas[0]:.3f}"] if own else [NOTHING] * 2
        crossing = f"{crossings[state]:.4g}" if state in crossings else NOTHING
        rows.append([str(state), "{:.4g} ({:.4g}–{:.4g})".format(median, *span), zeta, *alone, crossing])
    return rows


def lifetime_table(cost: Lifetime, t: Translator) -> Rows:
    rows = [
        [t("field.kh"), *(t(f"loss.{name}") for name in ("construction", "repair", "freight", "total")), ""]
    ]
    for kh, *parts in zip(
        COEFFICIENTS, cost.construction, cost.repair, cost.freight, cost.total, strict=True
    ):
        rows.append(
            [f"{kh:.2f}", *map(million_yen, parts), t("loss.cheapest") if kh == cost.cheapest_kh else ""]
        )
    return rows


def perception_table(fits: Sequence[PerceptionFit], t: Translator) -> Rows:
    rows = [[t("field.model"), "β1", "β2", "β3", "λ1", "λ2", t("loss.matched"), "AIC"]]
    return rows + [
        [str(f.model), *(f"{v:.3g}" for v in vars(f.perception).values()), str(f.matched), f"{f.aic:.1f}"]
        for f in fits
    ]
