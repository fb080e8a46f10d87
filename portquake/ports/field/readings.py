"""PSI stations as observations, and the check of each against everything else."""

import math
from collections.abc import Sequence

import numpy as np

from portquake.ports.field.layer import REACH_KM, Layer
from portquake.ports.field.process import NOBODY, Indices, Mask, Observations
from portquake.ports.field.relations import Relations, combine, conversion_terms
from portquake.ports.field.source import Source
from portquake.ports.geodesy import points_km
from portquake.ports.shaking import Field
from portquake.ports.stations import Station
from portquake.records import Floats

# A reading is contradicted if it is 3 deviations too low, or 15 times, where the rest imply a PSI at which
# ports have been damaged. These are policy; the validation page says how often real records trip them.
_DEVIATIONS = 3.0
_LN_MOST_TIMES = math.log(15)
LEAST_HARMFUL_PSI = 10.0
# Few neighbours are enough to find a gross error, and every station is looked at.
_SCREENING_NEIGHBOURS = 7


def port_owners(stations: Sequence[Station]) -> dict[str, int]:
    """Number the ports with a station, so that all of a port's instruments can be left out together."""
    codes = dict.fromkeys(station.port.code for station in stations if station.port)
    return {code: len(stations) + number for number, code in enumerate(codes)}


def psi_observations(field: Field) -> Observations:
    owners = port_owners(field.stations)
    numbers = [owners[s.port.code] if s.port else index for index, s in enumerate(field.stations)]
    return Observations.of(points_km(field.positions), field.ln_psi, True, owners=np.array(numbers, np.intp))


def pga_observations(
    field: Field, psi: Observations, source: Source | None, relations: Relations
) -> Observations:
    """Return each station's PGA. Where there is none, its PSI tells about as much as an intensity does."""
    pga_gal = np.array([station.reading.pga_gal or np.nan for station in field.stations])
    # With no source, take the middle of the fitted records, where the last two terms vanish.
    magnitude, away_km = (source.magnitude, source.hypocentral_km(psi.points_km)) if source else (7.0, 100.0)
    converted = combine(relations.pga_from_psi, conversion_terms(psi.values, magnitude, away_km))
    is_direct = pga_gal > 0
    values = np.where(is_direct, np.log(np.where(is_direct, pga_gal, 1.0)), converted)
    return Observations.of(psi.points_km, values, is_direct, owners=psi.owners)


def is_far_below(ln_psi: Floats, ln_implied: Floats, ln_sd: Floats) -> Mask:
    gap = np.minimum(_DEVIATIONS * ln_sd, _LN_MOST_TIMES)
    return np.asarray((ln_implied >= math.log(LEAST_HARMFUL_PSI)) & (ln_psi < ln_implied - gap))


def misleading_rows(layer: Layer, field: Field) -> Indices:
    """Return the stations that would wrongly calm their neighbours: contradicted, or flawed and low.

    Classes are looked at too. One may be a slip of the keyboard, or from a station that lost power early.
    """
    observed = layer.process.observations
    is_flawed = np.zeros(len(observed), bool)
    is_flawed[: len(field.stations)] = [station.may_understate for station in field.stations]
    ceiling = observed.values.max(initial=-np.inf)
    if layer.prior:
        ceiling = (observed.values - layer.process.residuals).max(initial=ceiling)
    # In a small earthquake nothing can be contradicted, and most earthquakes are small.
    is_suspect = (observed.owners != NOBODY) if ceiling >= math.log(LEAST_HARMFUL_PSI) else is_flawed
    rows = np.flatnonzero(is_suspect)
    if not len(rows):
        return rows
    sound = layer.without(np.flatnonzero(is_flawed))
    implied, solution = sound.solve(observed.points_km[rows], observed.owners[rows], _SCREENING_NEIGHBOURS)
    is_checked = layer.prior is not None or (solution.distances_km <= REACH_KM).any(axis=1)
    values = observed.values[rows]
    is_low = is_far_below(values, implied, solution.sd) | (is_flawed[rows] & (values < implied))
    return rows[is_checked & is_low]
