"""Write ``docs/validation.md``: the papers' figures beside those that Portquake computes.

Run ``python -m scripts.validation`` from the project's root. A test fails when the page is out of date.
"""

import csv
import math
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from portquake import bundled
from portquake.berths.berthing import Quay, simulate_quay
from portquake.berths.ordered import fit_states
from portquake.berths.perception import papers_aic
from portquake.berths.register import Berth
from portquake.berths.states import berth_state
from portquake.berths.surrogate import vanmarcke
from portquake.fragility.posterior import fit_posterior
from portquake.fragility.samplers import fit
from portquake.fragility.validation import confusion, even_odds_psi, leave_one_out, roc
from portquake.ports.estimator import Estimator, NearestStation
from portquake.ports.gaussian_process import GaussianProcess
from portquake.records import Z_95, Position
from portquake.triage.sequential import Evidence, Policy, total_spots
from scripts.field import page as hindcast

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "validation.md"

# What is compared, the source's figure, and ours.
Rows = Iterator[tuple[str, str, str]]

INTRODUCTION = """# Validation

`python -m scripts.validation` writes this page, computing the last column afresh. A source marked † is not a
paper's figure, but was computed independently of Portquake from the paper's inputs; – is no source at all.
Real waveforms may not be passed on, so they are [checked in the tests](development.md) and not here.
The [hindcast](#hindcast) tests the estimates on past earthquakes.
"""


def listed(values: Iterable[float], spec: str) -> str:
    return ", ".join(format(value, spec) for value in values).replace("-", "−")


def reference(name: str) -> list[dict[str, str]]:
    with (ROOT / "tests" / "reference" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def damage_curve() -> Rows:
    records = bundled.calibration()
    posterior, curve = fit_posterior("nilim", records), roc(records)
    beta0, beta1 = np.quantile(posterior.draws, [0.025, 0.975], axis=0).T
    yield "Posterior means β0, β1", "−4.5212, 0.13223", listed(posterior.mean, ".4g")
    yield "95% interval of β0", "−5.654, −3.628", listed(beta0, ".2f")
    yield "95% interval of β1", "0.0987, 0.174", listed(beta1, ".3f")
    likeliest = listed(fit("nilim", records, "mle").beta, ".4f")
    yield "Maximum likelihood (its β0 is not reproduced)", "−4.4128, 0.1275", likeliest
    yield "AUC", "0.9768876", f"{curve.auc:.7f}"
    cutoffs = listed((point.cutoff for point in curve.cutoffs.values()), ".1f")
    yield "Cut-offs: Youden, nearest corner, equal rates", "20.4, 20.4, 19.0", cutoffs
    for point, theirs in (
        (curve.cutoffs["youden"], "39, 14, 3, 208"),
        (confusion(records, even_odds_psi(posterior)), "29, 6, 13, 216"),
    ):
        counts = point.hits, point.false_alarms, point.misses, point.correct_rejections
        yield f"Hits, false alarms, misses, rejections at PSI {point.cutoff:.1f}", theirs, listed(counts, "d")
    chances = listed((posterior.chance(psi).value for psi in (10, 25, 50)), ".3f")
    yield "Probability at PSI 10, 25, 50", "0.039, 0.229, 0.889 †", chances
    losses = (leave_one_out(form, records).log_loss for form in ("nilim", "lognormal"))
    yield "Left-out log loss: the note's curve, our lognormal", "0.189, 0.153 †", listed(losses, ".3f")


def estimates() -> Rows:
    stations = [row for row in reference("2021-fukushima-knet.csv") if row["sensor"] == "surface"]
    at = [Position(float(row["lat"]), float(row["lon"])) for row in stations]
    ln_psi = np.log([float(row["psi"]) for row in stations])
    methods: tuple[tuple[str, str, Estimator], ...] = (
        ("Nearest station", "0.67 †", NearestStation(reach_km=500)),
        ("Gaussian process on all stations", "0.50, 94% †", GaussianProcess(reach_km=500, neighbours=49)),
        ("Gaussian process on the nearest 16, as used", "–", GaussianProcess()),
    )
    for name, theirs, method in methods:
        found = [
            method.estimate(at[:i] + at[i + 1 :], np.delete(ln_psi, i), [p])[0] for i, p in enumerate(at)
        ]
        error, sd = np.transpose([(e.ln_mean - y, e.ln_sd) for e, y in zip(found, ln_psi, strict=True) if e])
        yield name, theirs, f"{np.sqrt(np.mean(error**2)):.2f}, {np.mean(np.abs(error) <= Z_95 * sd):.0%}"


def inspections() -> Rows:
    prior, total = Evidence(20, 3), total_spots(Evidence(20, 3), Evidence(20, 8), 100)
    yield "Expected survey under H0, H1", "88.7, 66.7", listed(Policy(0.1, 0.2).expected_km(prior), ".1f")
    yield "Total after 8 spots in 20", "32.0 ± 8.485 †", f"{total.mean:.1f} ± {total.sd:.3f}"
    lengths = (
        math.ceil(Policy(0.1, 0.2, error, error).clean_km_to_stand_down(Evidence(20, count)))
        for count, error in ((3, 0.05), (5, 0.05), (1, 0.05), (3, 0.02), (3, 0.1))
    )
    yield "Clean length to stand down, cases A to E", "31, 45, 17, 40, 23", listed(lengths, "d")
    shape, counts = 1 / 0.3**2, []
    for column, verdict in (("water_rate", "respond"), ("gas_rate", "stand_down")):
        rates = (float(row[column]) for row in reference("nojima-table-3.csv") if row[column])
        verdicts = [Policy(0.5, 1, 0.1, 0.1).verdict(Evidence(shape / rate, shape - 1)) for rate in rates]
        counts.append(sum(found == verdict for found in verdicts))
    yield "Gifu before any survey: water responds, gas stands down", "27, 24 †", listed(counts, "d")


def damage_states() -> Rows:
    random = np.random.default_rng(0)
    gal = random.uniform(267, 757, 20_000)
    states = np.searchsorted((449, 701, 895), gal * np.exp(0.501 * random.standard_normal(len(gal))))
    curves = fit_states(tuple((x, s, 1) for x, s in zip(gal.tolist(), states.tolist(), strict=True))).curves
    yield "Medians, gal", "449, 701, 895", listed(curves.medians, ".0f")
    yield "ζ", "0.501", f"{curves.zetas[0]:.3f}"


def quay() -> Rows:
    model = bundled.example_section()

    def berthing(psi: float) -> str:
        runs = (
            simulate_quay(model, model.soil, "horizontal_m", Quay(300, 15, b), psi) for b in (0, 20, 30, 50)
        )
        return listed((run.berthing(100, 0.5) for run in runs), ".2f")

    trials = simulate_quay(model, model.soil, "horizontal_m", Quay(), 83.27)
    yield "Displacement at the mean soil, m (its surrogate; FLIP)", "1.166; 1.192", f"{trials.mean_m:.3f}"
    figures = listed((trials.sd_m, trials.exceedance), ".3f")
    yield "Its standard deviation, and the chance of passing 1.0 m", "0.378, 0.678 †", figures
    yield "σ = 13 averaged over 10 m, θ = 1 m", "5.5 † (the paper uses 6)", f"{13 * vanmarcke(10, 1):.1f}"
    yield "Berthing at PSI 83.27, b = 0, 20, 30, 50 m", "0.21, 0.49, 0.75, 0.94 †", berthing(83.27)
    theirs = "0.035, 0.125, 0.36, 0.73 † (the paper: under 10% to about 80%)"
    yield "The same at PSI 124.91, scaled", theirs, berthing(124.91)


def losses() -> Rows:
    state = berth_state(Berth("", "A", "gravity", 1, 12, 0.15, False), 400, bundled.quay_curves())
    chances = listed([] if state.probabilities is None else state.probabilities, ".4f")
    yield "States at 400 gal, kh 0.15, unimproved", "0.2827, 0.4149, 0.2579, 0.0430, 0.0014 †", chances
    costs = f"{state.repair_cost_kyen:.1f}, {state.downtime_days:.1f}"
    yield "Its repair at 12 m deep, ¥1,000 a metre, and days out", "721.5, 191.8 †", costs
    aic = (papers_aic(error, 26, free) for error, free in ((0.09883, 0), (0.061, 1), (0.00233, 4)))
    yield "AIC of models 0, 1 and 8, from its squared errors", "6.80, 2.53, −33.94", listed(aic, ".2f")


SECTIONS = (
    ("The damage curve", "Miyata et al. (2025), on its 264 records.", damage_curve),
    (
        "Estimates from PSI alone",
        "Ours. Each of 49 stations of Fukushima 2021 is estimated from the others: the root-mean-square error"
        " of ln PSI, and the share inside the 95% interval. The settings were chosen on the same stations.",
        estimates,
    ),
    ("Inspections", "Nojima, Sugito and Kanazawa.", inspections),
    (
        "Damage states",
        "Mochizuki and Nakamura's records are not available, so this fits 20,000 synthetic ones drawn from"
        " their Table 1.",
        damage_states,
    ),
    ("Quay displacement and berthing", "Sumioka et al. (2021), on its nine runs; 10,000 trials.", quay),
    (
        "Losses",
        "Shibasaki's cargo flows, hazards and berths are not in the paper, so its freight losses, design"
        " levels and fitted perceptions are **not reproduced**.",
        losses,
    ),
)


def page() -> str:
    lines = [INTRODUCTION]
    for title, lead, rows in SECTIONS:
        lines += [f"## {title}\n\n{lead}\n\n| | Source | Portquake |\n|---|---|---|"]
        lines += [*(f"| {' | '.join(row)} |" for row in rows()), ""]
    return "\n".join((*lines, hindcast.section()))


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
