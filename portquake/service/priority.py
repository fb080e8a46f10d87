"""Pins, and the weights of the consequence rule."""

from collections.abc import Iterable, Mapping

from portquake import bundled
from portquake.errors import InputError
from portquake.store.database import Database, Entry
from portquake.triage.assessment import Pin
from portquake.triage.priority import Weights

_LARGEST_WEIGHT = 1e12


def fold_pins(entries: Iterable[Entry]) -> dict[str, Pin]:
    pins = {}
    for entry in (entry for entry in entries if entry.kind == "pin"):
        pins[entry.data["port"]] = Pin(entry.data["reason"], entry.revision)
    return {code: pin for code, pin in pins.items() if pin.reason}


def set_pin(database: Database, event_id: str, code: str, reason: str) -> None:
    """Pin a port to the top for everyone or, with no reason, take its pin away."""
    with database.write() as journal:
        journal.append(event_id, "pin", {"port": code, "reason": reason})


def fold_weights(entries: Iterable[Entry]) -> Weights:
    weights = Weights(cargo_tons=bundled.cargo_tons())
    for data in (entry.data for entry in entries if entry.kind == "weights"):
        weights = Weights(
            data["by"], {**weights.classes, **data["classes"]}, {**weights.cargo_tons, **data["cargo"]}
        )
    return weights


def set_weights(
    database: Database, by: str, classes: Mapping[str, float], cargo_tons: Mapping[str, float]
) -> None:
    """Choose what to weigh by, and change some of the weights, for every event."""
    if by not in ("class", "cargo"):
        raise InputError("table.missing_value", field="by")
    for name, value in (*classes.items(), *cargo_tons.items()):
        if not 0 < value <= _LARGEST_WEIGHT:
            raise InputError("compare.bad_weight", name=name, value=f"{value:g}")
    with database.write() as journal:
        journal.append(None, "weights", {"by": by, "classes": dict(classes), "cargo": dict(cargo_tons)})
