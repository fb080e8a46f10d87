"""Pins, and the weights of the consequence rule."""

from collections.abc import Mapping

from portquake.errors import InputError
from portquake.journal.compare import Pinned, WeightsChanged
from portquake.store.database import Database

_LARGEST_WEIGHT = 1e12


def set_pin(database: Database, event_id: str, code: str, reason: str) -> None:
    """Pin a port to the top for everyone or, with no reason, take its pin away."""
    database.record(event_id, Pinned(code, reason))


def set_weights(
    database: Database, by: str, classes: Mapping[str, float], cargo_tons: Mapping[str, float]
) -> None:
    """Choose what to weigh by, and change some of the weights, for every event."""
    if by not in ("class", "cargo"):
        raise InputError("table.missing_value", field="by")
    for name, value in (*classes.items(), *cargo_tons.items()):
        if not 0 < value <= _LARGEST_WEIGHT:
            raise InputError("compare.bad_weight", name=name, value=f"{value:g}")
    database.record(
        None, WeightsChanged("cargo" if by == "cargo" else "class", dict(classes), dict(cargo_tons))
    )
