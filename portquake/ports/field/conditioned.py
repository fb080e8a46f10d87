"""The field of one earthquake: what it gives at ports, jointly, and over the map."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from portquake.intensities import Felt
from portquake.ports.field.classes import Classes, sort_classes
from portquake.ports.field.extent import JAPAN, LEAST_DRAWN_PSI, Extent, box_around, lattice
from portquake.ports.field.grounds import Grounds
from portquake.ports.field.layer import REACH_KM, Knowledge, Layer
from portquake.ports.field.process import NOBODY, Indices, Mask, Solution
from portquake.ports.field.readings import (
    LEAST_HARMFUL_PSI,
    is_far_below,
    misleading_rows,
    pga_observations,
    port_owners,
    psi_observations,
)
from portquake.ports.field.relations import CLASS_MIDDLES, Relations, fitted
from portquake.ports.field.source import (
    GREAT_MAGNITUDE,
    Source,
    settle_source,
    stated_magnitude,
    stated_source,
)
from portquake.ports.gaussian_process import GaussianProcess
from portquake.ports.geodesy import EARTH_RADIUS_KM, degrees_to_km, points_km
from portquake.ports.register import Port
from portquake.ports.shaking import (
    CrossCheck,
    Field,
    PgaEstimate,
    Shaking,
    measured_shaking,
    observed_field,
    shaking_at_ports,
)
from portquake.ports.stations import Station
from portquake.records import Z_95, Floats, Origin, Position

_PSI_ALONE = GaussianProcess(reach_km=REACH_KM)
# A contradicted reading from this PSI up calls for inspection as it is, so it stands.
_CALLING_PSI = 25.0
_CELLS_AT_ONCE = 2000
_EXTENT_STEP_DEG = 0.5


@dataclass(frozen=True, eq=False)
class _Estimates:
    """A row for each point. The mean is NaN where nothing is known."""

    ln_mean: Floats
    ln_sd: Floats
    solution: Solution


@dataclass(frozen=True, eq=False)
class ShakingField:
    """Made by ``condition``. ``source`` is the one worked from, which may be larger than the stated one.

    ``worst_case`` is a great earthquake in its place, while the size is unknown. With no prior, it speaks for
    the places that even it would leave calm. With one, it marks those that may have yet to hear the worst.
    ``refuted`` is the stated source, if it cannot have caused what was observed. It then clears no port.
    """

    stations: tuple[Station, ...]
    readings: Field
    classes: Classes
    source: Source | None
    psi: Layer
    pga: Layer
    worst_case: Source | None
    refuted: Source | None

    def shaking(self, ports: Sequence[Port]) -> dict[str, Shaking]:
        """Return the shaking by port code. A port of which nothing is known is left out."""
        at_km = points_km([port.position for port in ports])
        owners = port_owners(self.readings.stations)
        without = np.array([owners.get(port.code, NOBODY) for port in ports], np.intp)
        psi, pga = (self._estimate(layer, at_km, without) for layer in (self.psi, self.pga))
        grounds = Grounds.at(at_km, psi.solution, self.readings, self.classes, self.psi)
        measured, is_exposed = measured_shaking(self.stations), self._is_exposed(at_km).tolist()
        alone = shaking_at_ports(ports, self.stations, _PSI_ALONE) if self._is_psi_alone else {}

        result = {}
        columns = (np.exp(psi.ln_mean), psi.ln_sd, np.exp(pga.ln_mean), pga.ln_sd)
        for row, (port, *figures) in enumerate(zip(ports, *(c.tolist() for c in columns), strict=True)):
            median, ln_sd, pga_gal, pga_sd = figures
            pga_estimate = None if math.isnan(pga_gal) else PgaEstimate(pga_gal, pga_sd)
            rest = None if math.isnan(median) else grounds.estimate(row, median, ln_sd, pga_estimate)
            if rest and is_exposed[row] and rest.area is None and not (rest.supports or rest.intensities):
                rest = replace(rest, source_limits=rest.source_limits | {"spreading"})
            if own := measured.get(port.code):
                result[port.code] = self._checked(grounds.beside(row, own), rest)
            elif port.code in alone:
                result[port.code] = replace(alone[port.code], pga_estimate=pga_estimate)
            elif rest:
                result[port.code] = rest
        return result | self._own_pga(ports, result)

    def error_covariance(self, at: Sequence[Position]) -> Floats:
        """Return the covariance of the errors of ln PSI at places whose shaking is estimated."""
        at_km = points_km(at)
        estimates = self._estimate(self.psi, at_km)
        is_reached = self._is_reached(estimates.solution)
        covariance = np.diag(estimates.ln_sd**2)
        if self._is_psi_alone and self.readings.positions:
            is_reached = _PSI_ALONE.krige(self.readings.positions, at).distances_km[:, 0] <= REACH_KM
        if (rows := np.flatnonzero(is_reached)).size:
            covariance[np.ix_(rows, rows)] = (
                _PSI_ALONE.error_covariance(self.readings.positions, [at[row] for row in rows.tolist()])
                if self._is_psi_alone
                else self.psi.process.error_covariance(at_km[rows])
            )
        return covariance

    def median_ln_psi(self, lats: Floats, lons: Floats) -> Floats:
        """Return the median ln PSI at points, in the shape of their coordinates, and NaN where unknown."""
        lats, lons = np.broadcast_arrays(lats, lons)
        at_km = degrees_to_km(lats.ravel(), lons.ravel())
        parts = np.array_split(at_km, len(at_km) // _CELLS_AT_ONCE + 1)
        return np.concatenate([self._median(part) for part in parts]).reshape(lats.shape)

    @cached_property
    def extent(self) -> Extent | None:
        """The box to draw: within reach of an observation or, with a source, over ``LEAST_DRAWN_PSI``."""
        observed = self.psi.process.observations
        if self.psi.prior is None:
            return box_around(observed.points_km, 1.05 * REACH_KM)
        coarse = degrees_to_km(*lattice(JAPAN, _EXTENT_STEP_DEG))
        candidates = np.concatenate((coarse, observed.points_km[observed.values >= np.log(LEAST_DRAWN_PSI)]))
        ln_psi, _ = self.psi.solve(candidates, count=4)
        return box_around(candidates[ln_psi >= np.log(LEAST_DRAWN_PSI)], 1.5 * REACH_KM)

    @property
    def _is_psi_alone(self) -> bool:
        return self.psi.prior is None and self.classes.highest is None

    def _is_exposed(self, at_km: Floats) -> Mask:
        """Say where the worst case would do harm."""
        if self.worst_case is None:
            return np.zeros(len(at_km), bool)
        return self.worst_case.predict(self.psi.measure.from_source, at_km) >= math.log(LEAST_HARMFUL_PSI)

    def _is_reached(self, solution: Solution) -> Mask:
        return np.asarray((solution.distances_km <= REACH_KM).any(axis=1) | (self.psi.prior is not None))

    def _estimate(self, layer: Layer, at_km: Floats, without: Indices | None = None) -> _Estimates:
        ln_mean, solution = layer.solve(at_km, without)
        is_reached = self._is_reached(solution)
        ln_mean, ln_sd = np.where(is_reached, ln_mean, np.nan), solution.sd
        if (standby := self.worst_case or self.refuted) and layer.prior is None:
            ln_psi = standby.predict(self.psi.measure.from_source, at_km)
            if standby is self.worst_case:
                is_telling = ln_psi + Z_95 * _prior_sd(self.psi, standby) < math.log(LEAST_HARMFUL_PSI)
            else:
                # It may be the observation that is the slip, so the ports that it harms keep their figures.
                is_telling = (ln_psi >= math.log(LEAST_HARMFUL_PSI)) & (not standby.is_resized)
            rows = is_telling & ~is_reached
            ln_mean = np.where(rows, standby.predict(layer.measure.from_source, at_km), ln_mean)
            ln_sd = np.where(rows, _prior_sd(layer, standby), ln_sd)
        return _Estimates(ln_mean, ln_sd, solution)

    def _median(self, at_km: Floats) -> Floats:
        if self._is_psi_alone and self.readings.positions:
            kriging = _PSI_ALONE.krige_at(self.readings.positions, at_km / EARTH_RADIUS_KM)
            return np.where(
                kriging.distances_km[:, 0] <= REACH_KM, kriging.ln_mean(self.readings.ln_psi), np.nan
            )
        return self._estimate(self.psi, at_km).ln_mean

    def _checked(self, own: Shaking, rest: Shaking | None) -> Shaking:
        """Set a measurement beside what the rest implies, which replaces a low and contradicted one."""
        if rest is None:
            return own
        ln_own = np.log(own.psi) if own.psi > 0 else -np.inf
        is_contradicted = bool(is_far_below(np.asarray(ln_own), np.log(rest.psi), np.asarray(rest.ln_sd)))
        check = CrossCheck(own.psi, own.supports, rest.psi, rest.ln_sd, is_contradicted)
        is_replaced = is_contradicted and own.psi < _CALLING_PSI and not self._is_psi_alone
        return replace(rest if is_replaced else own, check=check)

    def _own_pga(self, ports: Sequence[Port], shakings: dict[str, Shaking]) -> dict[str, Shaking]:
        """Give an estimate of PGA to the measured ports that have none, from their own PSI among the rest."""
        measured = [p for p in ports if p.code in shakings and shakings[p.code].basis == "measured"]
        lacking = [port for port in measured if shakings[port.code].pga_gal is None]
        if not lacking:
            return {}
        pga = self._estimate(self.pga, points_km([port.position for port in lacking]))
        return {
            port.code: replace(shakings[port.code], pga_estimate=PgaEstimate(math.exp(mean), sd))
            for port, mean, sd in zip(lacking, pga.ln_mean.tolist(), pga.ln_sd.tolist(), strict=True)
            if not math.isnan(mean)
        }


def _prior_sd(layer: Layer, source: Source) -> float:
    return (layer.measure.felt + layer.measure.unfelt).widened(source.strangeness).total


def _may_be_spreading(origin: Origin | None, classes: Classes) -> bool:
    """The first list of areas in 2011 looked like an M7's: the fault was still breaking."""
    is_violent = (classes.highest or 0) >= CLASS_MIDDLES["6-"]
    return is_violent and not classes.lists_stations and stated_magnitude(origin) is None


def condition(
    stations: Sequence[Station],
    origin: Origin | None = None,
    felt: Felt | None = None,
    relations: Relations | None = None,
) -> ShakingField:
    """Return the field that an earthquake's PSI stations, origin and intensities give together."""
    relations = relations or fitted()
    readings, classes = observed_field(stations), sort_classes(felt or Felt())
    observed = psi_observations(readings)
    source = settle_source(origin, classes, observed, relations)
    is_located = source is not None and source.is_located
    # A few typed classes or readings cannot tell how large an earthquake is, but a telegram's full list can.
    is_listed = classes.is_whole and classes.highest is not None
    is_prior = is_listed or (is_located and stated_magnitude(origin) is not None)
    known = Knowledge(source, is_prior, classes, relations)

    psi = known.layer(relations.psi, observed)
    pga = known.layer(relations.pga, pga_observations(readings, observed, source, relations))
    misleading = misleading_rows(psi, readings)
    worst_case = None
    if source and (_may_be_spreading(origin, classes) if is_prior else is_located):
        worst_case = replace(source, magnitude=max(source.magnitude, GREAT_MAGNITUDE))
    return ShakingField(
        tuple(stations),
        readings,
        classes,
        source,
        psi.without(misleading),
        # The two differ only after the stations, in the areas whose silence says something.
        pga.without(misleading),
        worst_case,
        refuted=None if is_located else stated_source(origin),
    )
