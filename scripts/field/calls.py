"""Triage past earthquakes from what was known in their first minutes, and compare with what was found."""

from collections.abc import Mapping
from functools import cache

from portquake import bundled
from portquake.fragility.posterior import fit_posterior
from portquake.intensities import Felt, rank
from portquake.ports.field import condition
from portquake.ports.field.hindcast import Calls, EarthquakeCalls
from portquake.ports.field.relations import Relations
from portquake.ports.register import Port
from portquake.records import Origin
from portquake.triage import assessment
from portquake.triage.cautions import cautions
from portquake.triage.judgement import CALLS_FOR_INSPECTION
from portquake.triage.result import PortResult
from scripts.field.accuracy import EVIDENCE
from scripts.field.fit import fit
from scripts.field.records import port_outcomes
from scripts.field.samples import Past, earthquakes

# Today's rule goes by the port's town; a station further off than this is not in it.
_TOWN_KM = 20.0


def triage(
    origin: Origin | None, felt: Felt | None, relations: Relations | None = None
) -> dict[str, PortResult]:
    """Return every bundled port's result, in rank order, before any PSI.

    ``assess`` knows only the shipped relations, so with others its steps are taken here. A test holds
    the two together.
    """
    register, posterior = bundled.register(), fit_posterior("nilim", bundled.calibration())
    if relations is None:
        return assessment.assess([], register, posterior, origin, felt).by_code
    ports = register.ports
    shakings, highest = condition([], origin, felt, relations).shaking(ports), float(posterior.data.psi.max())
    results = [
        PortResult(port, s, posterior.chance(s.psi, s.ln_sd), cautions(port, s, origin, highest))
        if (s := shakings.get(port.code))
        else PortResult(port)
        for port in ports
    ]
    return {result.port.code: result for result in assessment.rank(results)}


@cache
def _results(event: str, evidence: str) -> dict[str, PortResult]:
    return triage(*EVIDENCE[evidence](earthquakes()[event]), fit(event))


def _called(results: Mapping[str, PortResult]) -> set[str]:
    return {code for code, result in results.items() if result.psi_class in CALLS_FOR_INSPECTION}


def _has_intensity_4(past: Past, port: Port) -> bool:
    away_km = past.distances_km(port.position)
    return away_km.min() <= _TOWN_KM and rank(past.felt.stations[away_km.argmin()].level) >= rank("4")


@cache
def _by_todays_rule(event: str) -> set[str]:
    return {port.code for port in bundled.register().ports if _has_intensity_4(earthquakes()[event], port)}


def known(damaged: bool) -> list[tuple[str, str]]:
    """Return the earthquake and code of the ports that are known to have been damaged, or undamaged."""
    return [(row["event"], row["code"]) for row in port_outcomes() if (row["damaged"] == "1") == damaged]


def _calls(rule: str, called: Mapping[str, set[str]], doubted: Mapping[str, set[str]]) -> Calls:
    missed = [(event, code) for event, code in known(True) if code not in called[event]]
    return Calls(
        rule,
        called=len(known(True)) - len(missed),
        missed=len(missed),
        reassured=sum(code not in doubted.get(event, ()) for event, code in missed),
        false_alarms=sum(code in called[event] for event, code in known(False)),
        all_called=sum(map(len, called.values())),
    )


def by_rule() -> list[Calls]:
    events = {row["event"] for row in port_outcomes()}
    found = []
    for evidence in EVIDENCE:
        results = {event: _results(event, evidence) for event in events}
        doubted = {event: {code for code, r in each.items() if r.in_doubt} for event, each in results.items()}
        found.append(_calls(evidence, {event: _called(each) for event, each in results.items()}, doubted))
    return [*found, _calls("intensity_4", {event: _by_todays_rule(event) for event in events}, {})]


def by_earthquake() -> list[EarthquakeCalls]:
    found = []
    for event in earthquakes():
        results = _results(event, "intensity")
        called, damaged = _called(results), {code for name, code in known(True) if name == event}
        found.append(
            EarthquakeCalls(
                event,
                damaged=len(damaged),
                damaged_called=len(damaged & called),
                last_rank=max((results[code].rank or len(results) for code in damaged), default=None),
                called=len(called),
                not_quiet=sum(result.action != "none" for result in results.values()),
                intensity_4=len(_by_todays_rule(event)),
            )
        )
    return found
