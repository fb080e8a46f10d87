"""The hindcast, as a section of the validation page."""

from collections.abc import Iterable

from portquake.i18n import ENGLISH
from portquake.ports.field.hindcast import hindcast
from scripts.field.accuracy import LEAST_SCORED_PSI


def _table(titles: str, rows: Iterable[Iterable[object]]) -> str:
    lines = [titles.split("|"), *([str(cell) for cell in row] for row in rows)]
    head, *body = (f"| {' | '.join(cells)} |" for cells in lines)
    return "\n".join((head, "|---" * len(lines[0]) + "|", *body))


def _signed(value: float) -> str:
    return f"{value:+.2f}".replace("-", "−")


def section() -> str:
    found = hindcast()
    accuracy = _table(
        "Estimate|Readings|Earthquakes|Error|Mean error|Inside the 95% interval",
        (
            (
                a.title(ENGLISH),
                a.readings,
                a.earthquakes,
                f"{a.error:.3f}",
                _signed(a.bias),
                f"{a.coverage:.1%}",
            )
            for a in found.accuracy
        ),
    )
    calls = _table(
        "Rule|Damaged, called|Missed|Missed and not in doubt|False alarms|All ports called",
        (
            (c.title(ENGLISH), c.called, c.missed, c.reassured, c.false_alarms, c.all_called)
            for c in found.calls
        ),
    )
    earthquakes = _table(
        "Earthquake|Known damaged|Called of those|Their lowest rank|All called|Not quiet|From intensity 4",
        (
            (e.event, e.damaged, e.damaged_called, e.last_rank or "–", e.called, e.not_quiet, e.intensity_4)
            for e in found.earthquakes
        ),
    )
    checks = _table(
        "Check|Readings|Contradicted", ((c.title(ENGLISH), c.readings, c.contradicted) for c in found.checks)
    )
    return f"""## Hindcast

Ours: [the estimator](methods.md#ports-with-no-instrument-ours) on past earthquakes, each left out of
its own fit. `python -m scripts.hindcast` works these figures out, and needs `PORTQUAKE_SAMPLES`. The model's
form and its rules of doubt were chosen with these earthquakes in view, so a new one may do worse.

### Error

The error is the root mean square of ln(estimate / measurement): 0.5 is a factor of 1.65.

{accuracy}

- The ports' readings are printed only from PSI 10, and other sites are scored from PSI {LEAST_SCORED_PSI:g}.
  Choosing by the outcome makes every estimate look low.
- The ports' readings are too few to measure coverage: an exact interval holds all of 15 about half the time.
- The offset that ports get from intensities makes the estimates at other sites high.
- The areas are those of the final list. A first telegram may have fewer, and lower.

### Ports called

A port is called in class `severe` or `substantial`, before any PSI. The outcome is known at
{found.damaged} damaged ports and {found.undamaged} undamaged ones. Where the note does not give it, it is
model-labelled from public reports.
**{found.caveat(ENGLISH)}**

{calls}

The last column counts all {found.ports} ports, over the earthquakes with a known outcome.
Intensity 4 is that of the nearest station within 20 km.

From the stations' intensities, by earthquake. A quiet port is of class `none` and not in doubt.
2011-tohoku, 2022-fukushima and 2024-noto are JMA's telegrams, with their early hypocentres. The others are
its final lists, cut to classes.

{earthquakes}

### Contradicted readings

Each real reading is taken for a port's own, and set against the rest.

{checks}
"""
