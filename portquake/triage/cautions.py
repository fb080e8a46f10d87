"""The limits of the method that bear on one port."""

from enum import StrEnum

from portquake.ports.geodesy import distance_km
from portquake.ports.register import Port
from portquake.ports.shaking import Shaking
from portquake.records import Flag, Origin
from portquake.triage.judgement import CALLS_FOR_INSPECTION, LEAST_PSI, classify

# The undamaged ports with PSI over 50 were some 380 km from an M9; these bounds around them are ours.
_GREAT_MAGNITUDE = 8.0
_DISTANT_KM = 200.0
_MATERIAL_WEIGHT = 0.15
_FAR_STATION_KM = 20.0


class Caution(StrEnum):
    """Each has a sentence in the ``flag`` catalogue."""

    MAY_UNDERSTATE = "may_understate"
    COULD_BE_HIGHER = "could_be_higher"
    HIGHER_UNKNOWN_SENSOR = "higher_unknown_sensor"
    NEARER_THAN_STATIONS = "nearer_than_stations"
    FAR_FROM_STATIONS = "far_from_stations"
    ABOVE_CALIBRATION = "above_calibration"
    DISTANT_GREAT_EARTHQUAKE = "distant_great_earthquake"
    UNVERIFIED_POSITION = "unverified_position"


# With any of these, a low class is no ground for leaving the port alone.
DOUBTS = (
    Caution.MAY_UNDERSTATE,
    Caution.COULD_BE_HIGHER,
    Caution.HIGHER_UNKNOWN_SENSOR,
    Caution.NEARER_THAN_STATIONS,
)


def cautions(
    port: Port, shaking: Shaking, origin: Origin | None, highest_psi: float
) -> tuple[Caution | Flag, ...]:
    """Return what limits a port's answer, with the flags of its own station if that gave the PSI."""
    material = [s.station for s in shaking.supports if s.weight >= _MATERIAL_WEIGHT]
    is_estimate = shaking.basis == "estimated"
    psi_class = classify(shaking.psi)
    epicentre = origin.epicentre if origin else None
    from_epicentre_km = distance_km(port.position, epicentre) if epicentre else 0.0
    is_far = is_estimate and (shaking.supports[0].distance_km or 0) > _FAR_STATION_KM
    # A port's lesser reading counts too: had it been whole, it might have been the largest.
    flawed = [s.station for s in shaking.supports if s.station.flags - {Flag.UNKNOWN_SUFFIX}] * (
        not is_estimate
    )
    found = {
        Caution.MAY_UNDERSTATE: any(station.may_understate for station in material + flawed),
        Caution.COULD_BE_HIGHER: psi_class not in CALLS_FOR_INSPECTION
        and shaking.psi_high >= LEAST_PSI["slight" if psi_class == "none" else "substantial"],
        Caution.HIGHER_UNKNOWN_SENSOR: not is_estimate
        and any(s.station.psi > shaking.psi for s in shaking.supports),
        Caution.NEARER_THAN_STATIONS: is_far and _is_nearest_to_source(from_epicentre_km, shaking, origin),
        Caution.FAR_FROM_STATIONS: is_far,
        Caution.ABOVE_CALIBRATION: shaking.psi > highest_psi,
        Caution.DISTANT_GREAT_EARTHQUAKE: psi_class in CALLS_FOR_INSPECTION
        and from_epicentre_km > _DISTANT_KM
        and bool(origin and (origin.magnitude or 0) >= _GREAT_MAGNITUDE),
        Caution.UNVERIFIED_POSITION: is_estimate and port.coord_source == "model_placed_unverified",
    }
    own_flags = [] if is_estimate else sorted(material[0].flags)
    return (*(caution for caution, applies in found.items() if applies), *own_flags)


def _is_nearest_to_source(from_epicentre_km: float, shaking: Shaking, origin: Origin | None) -> bool:
    """The estimator knows nothing of the source, so it cannot see shaking grow towards it."""
    if origin is None or origin.epicentre is None:
        return False
    positions = [s.station.position for s in shaking.supports if s.station.position]
    return from_epicentre_km < 0.7 * min(distance_km(p, origin.epicentre) for p in positions)
