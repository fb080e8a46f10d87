"""The limits of the method that bear on one port."""

import math
from enum import StrEnum

from portquake.i18n import catalogue
from portquake.intensities import rank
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
_STRONG_CLASS = "5-"
_STRONG_WITHIN_KM = 10.0
# A normal variable passes this many standard deviations one time in ten.
_Z_90 = 1.2816


class Caution(StrEnum):
    """Each has a sentence, whose key ``sentence_key`` gives."""

    MAY_UNDERSTATE = "may_understate"
    COULD_BE_HIGHER = "could_be_higher"
    HIGHER_UNKNOWN_SENSOR = "higher_unknown_sensor"
    NEARER_THAN_STATIONS = "nearer_than_stations"
    FAR_FROM_STATIONS = "far_from_stations"
    ABOVE_CALIBRATION = "above_calibration"
    DISTANT_GREAT_EARTHQUAKE = "distant_great_earthquake"
    UNVERIFIED_POSITION = "unverified_position"
    CONTRADICTED = "contradicted"
    UNREPORTED_NEARBY = "unreported_nearby"
    STRONG_INTENSITY_NEARBY = "strong_intensity_nearby"
    STRONG_READING_NEARBY = "strong_reading_nearby"
    STILL_SPREADING = "still_spreading"
    GREAT_EARTHQUAKE = "great_earthquake"
    DEEP_EARTHQUAKE = "deep_earthquake"
    SOURCE_GUESSED = "source_guessed"
    MAGNITUDE_GUESSED = "magnitude_guessed"


# With any of these, a low class is no ground for leaving the port alone.
DOUBTS = (
    Caution.MAY_UNDERSTATE,
    Caution.COULD_BE_HIGHER,
    Caution.HIGHER_UNKNOWN_SENSOR,
    Caution.NEARER_THAN_STATIONS,
    Caution.CONTRADICTED,
    Caution.UNREPORTED_NEARBY,
    Caution.STRONG_INTENSITY_NEARBY,
    Caution.STRONG_READING_NEARBY,
    Caution.STILL_SPREADING,
)


def sentence_key(flag: Caution | Flag) -> str:
    """Return the catalogue key of the sentence that explains one of a port's flags."""
    return f"caution.{flag}" if flag in catalogue("caution") else f"flag.{flag}"


def cautions(
    port: Port, shaking: Shaking, origin: Origin | None, highest_psi: float
) -> tuple[Caution | Flag, ...]:
    """Return what limits a port's answer, with the flags of its own station if that gave the PSI."""
    material = [s.station for s in shaking.supports if s.weight >= _MATERIAL_WEIGHT]
    is_estimate = shaking.basis == "estimated"
    psi_class = classify(shaking.psi)
    is_called = psi_class in CALLS_FOR_INSPECTION
    is_far = is_estimate and _nearest_station_km(shaking) > _FAR_STATION_KM
    # A port's lesser reading counts too: had it been whole, it might have been the largest.
    own = [] if is_estimate else [s.station for s in shaking.supports]
    flawed = [station for station in own if station.flags - {Flag.UNKNOWN_SUFFIX}]
    could_be_higher = not is_called and _could_be_higher(shaking)
    # What is true of the whole earthquake is said only where it matters.
    limits = shaking.source_limits if could_be_higher or psi_class != "none" else frozenset()
    found = {
        Caution.CONTRADICTED: shaking.is_contradicted,
        Caution.MAY_UNDERSTATE: any(station.may_understate for station in material + flawed),
        Caution.UNREPORTED_NEARBY: _is_near_unreported(shaking),
        Caution.STRONG_INTENSITY_NEARBY: is_estimate and psi_class == "none" and _is_near_strong(shaking),
        Caution.STRONG_READING_NEARBY: psi_class == "none" and _is_source_against_reading(shaking),
        Caution.STILL_SPREADING: "spreading" in shaking.source_limits,
        Caution.COULD_BE_HIGHER: could_be_higher,
        Caution.HIGHER_UNKNOWN_SENSOR: any(station.psi > shaking.psi for station in own),
        Caution.NEARER_THAN_STATIONS: is_far and _is_nearest_to_source(port, shaking, origin),
        Caution.FAR_FROM_STATIONS: is_far,
        Caution.GREAT_EARTHQUAKE: "great" in limits,
        Caution.DEEP_EARTHQUAKE: "deep" in limits,
        Caution.SOURCE_GUESSED: "unlocated" in limits,
        Caution.MAGNITUDE_GUESSED: "resized" in limits,
        Caution.ABOVE_CALIBRATION: shaking.psi > highest_psi,
        Caution.DISTANT_GREAT_EARTHQUAKE: is_called and _is_far_from_great(port, origin),
        Caution.UNVERIFIED_POSITION: is_estimate and port.coord_source == "model_placed_unverified",
    }
    own_flags = [] if is_estimate else sorted(material[0].flags)
    return (*(caution for caution, applies in found.items() if applies), *own_flags)


def _nearest_station_km(shaking: Shaking) -> float:
    distances = [s.distance_km or 0.0 for s in shaking.supports[:1]]
    return min(distances + [s.distance_km for s in shaking.intensities[:1]], default=0.0)


def _could_be_higher(shaking: Shaking) -> bool:
    """Say whether an estimate that does not call for inspection is too uncertain to rely on.

    From PSI stations alone, that is when its interval reaches the next class. Intensities and a source give
    a figure to the whole country, and the same rule would doubt every port of class 3. So theirs is in doubt
    when the interval reaches a call for inspection, or one chance in ten is of PSI 10 or more.
    """
    if shaking.psi_high >= LEAST_PSI["substantial"]:
        return True
    rests_on_psi = shaking.evidence == "psi" and not shaking.intensities
    upper = shaking.psi_high if rests_on_psi else shaking.psi * math.exp(_Z_90 * shaking.ln_sd)
    return classify(shaking.psi) == "none" and upper >= LEAST_PSI["slight"]


def _is_near_unreported(shaking: Shaking) -> bool:
    """A station that has not reported may be the worst place, so no reading beside it clears a port."""
    is_in_area = shaking.evidence == "area" and shaking.area is not None and shaking.area.at_least
    return is_in_area or any(
        s.station.at_least and s.distance_km <= _FAR_STATION_KM for s in shaking.intensities
    )


def _is_near_strong(shaking: Shaking) -> bool:
    levels = [s.station.level for s in shaking.intensities if s.distance_km <= _STRONG_WITHIN_KM]
    # With no station close by, the area's worst place may be this one.
    if shaking.area and not levels:
        levels = [shaking.area.level]
    return any(rank(level) >= rank(_STRONG_CLASS) for level in levels)


def _is_source_against_reading(shaking: Shaking) -> bool:
    """A weak source can pull an estimate far below the station next door, and may be what is wrong."""
    material = (s.station for s in shaking.supports if s.weight >= _MATERIAL_WEIGHT)
    return shaking.uses_source and any(classify(station.psi) in CALLS_FOR_INSPECTION for station in material)


def _is_far_from_great(port: Port, origin: Origin | None) -> bool:
    if origin is None or origin.epicentre is None:
        return False
    is_great = origin.is_great or (origin.magnitude or 0) >= _GREAT_MAGNITUDE
    return is_great and distance_km(port.position, origin.epicentre) > _DISTANT_KM


def _is_nearest_to_source(port: Port, shaking: Shaking, origin: Origin | None) -> bool:
    """Without the source's size, the estimator cannot see shaking grow towards it."""
    if origin is None or origin.epicentre is None or shaking.uses_source:
        return False
    positions = [s.station.position for s in shaking.supports] + [
        s.station.position for s in shaking.intensities
    ]
    stations_km = min(distance_km(position, origin.epicentre) for position in positions if position)
    return distance_km(port.position, origin.epicentre) < 0.7 * stations_km
