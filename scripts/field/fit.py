"""Fit the field's relations: their means by weighted least squares, and their scatter by likelihood."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from scipy import optimize

from portquake.intensities import class_of
from portquake.ports.field.relations import (
    CLASS_MIDDLES,
    LEAST_FITTED_MAGNITUDE,
    REGION_KM,
    Measure,
    Relations,
    Scatter,
    Terms,
    combine,
    conversion_terms,
    source_terms,
)
from portquake.ports.field.source import GREAT_MAGNITUDE
from portquake.ports.geodesy import chords_km, points_km
from portquake.records import Floats
from scripts.field.records import PORT_INTENSITIES, Record, column, port_readings, records, rows

# Classes 0 and 1 are near an instrument's trigger, so their records are a biased few.
_LEAST_INTENSITY = 1.5
# Records of one earthquake share their errors, so n of them weigh as n / (1 + this·(n − 1)).
_WITHIN_EVENT_CORRELATION = 0.1
# The scatter is fitted to each earthquake's nearest records, so that no one earthquake decides it.
_MOST_PER_EVENT = 60
_LENGTHS_KM = (10.0, 15.0, 20.0, 30.0, 45.0, 60.0, 90.0)
_SCORING_STEPS = 12


@cache
def fit(without: str = "") -> Relations:
    """Return the relations, from every earthquake but one."""
    kept = [record for record in records() if record.event != without]
    large = [record for record in kept if (record.origin.magnitude or 0) >= LEAST_FITTED_MAGNITUDE]
    felt = [record for record in kept if record.intensity >= _LEAST_INTENSITY]
    near = _nearest(large)
    parts = _parts("psi", large, felt, near)
    length_km = max(_LENGTHS_KM, key=lambda length: sum(fit_scatter(near, part, length)[1] for part in parts))

    intensity = _regress(large, _source(large), column(large, "intensity"))
    residuals = column(near, "intensity") - _foreseen(large, _source, column(large, "intensity"), near)
    return Relations(
        psi=_measure("psi", large, felt, length_km, without),
        pga=_measure("pga_gal", large, felt, length_km, without),
        pga_from_psi=_regress(felt, _conversion(felt, _ln(felt, "psi")), _ln(felt, "pga_gal")),
        intensity_from_source=intensity,
        intensity=fit_scatter(near, residuals, length_km)[0],
        length_km=length_km,
    )


def _measure(
    name: str, large: Sequence[Record], felt: Sequence[Record], length_km: float, without: str
) -> Measure:
    terms, observed, near = _classes(felt), _ln(felt, name), _nearest(large)
    from_class, alone = _regress(felt, terms, observed), _regress(felt, terms[:2], observed)
    errors = [observed - combine(alone, terms[:2]), observed - combine(from_class, terms)]
    alone_variance, variance = (np.average(error**2, weights=_weights(felt)) for error in errors)
    shown, hidden = (fit_scatter(near, part, length_km)[0] for part in _parts(name, large, felt, near))
    return Measure(
        from_source=_regress(large, _source(large), _ln(large, name)),
        from_class=from_class,
        from_class_alone=alone,
        alone_factor=float(np.sqrt(alone_variance / variance)),
        # The ports' table has no PGA.
        offset=_port_offset(from_class, without) if name == "psi" else 0.0,
        felt=shown,
        unfelt=hidden,
    )


def _parts(name: str, large: Sequence[Record], felt: Sequence[Record], at: Sequence[Record]) -> list[Floats]:
    """Split some records' residuals from the source into what their classes show, and what they hide."""
    expected = _foreseen(large, _source, _ln(large, name), at)
    converted = _foreseen(felt, _classes, _ln(felt, name), at)
    return [converted - expected, _ln(at, name) - converted]


def _foreseen(
    some: Sequence[Record], terms: Callable[[Sequence[Record]], Terms], observed: Floats, at: Sequence[Record]
) -> Floats:
    """Predict each of ``at`` from the other earthquakes. A fit's own residuals understate a new one's."""
    roots, events = np.sqrt(_weights(some)), np.array([record.event for record in some])
    design, wanted, result = _design(terms(some)) * roots[:, None], _design(terms(at)), np.empty(len(at))
    for event in {record.event for record in at}:
        others, own = events != event, np.array([record.event == event for record in at])
        result[own] = wanted[own] @ np.linalg.lstsq(design[others], (observed * roots)[others])[0]
    return result


def _port_offset(from_class: tuple[float, ...], without: str) -> float:
    """Return how far ports read above the classes around them, short of great earthquakes."""
    errors = [
        np.log(port_readings()[row["event"], row["port"]])
        - combine(
            from_class,
            conversion_terms(
                float(row["intensity"]) - 5, float(row["magnitude"]), float(row["hypocentral_km"])
            ),
        )
        for row in rows(PORT_INTENSITIES)
        if row["event"] != without and float(row["magnitude"]) < GREAT_MAGNITUDE
    ]
    return float(np.mean(errors))


def _ln(some: Sequence[Record], name: str) -> Floats:
    return np.log(column(some, name))


def _source(some: Sequence[Record]) -> Terms:
    origins = [record.origin for record in some]
    return source_terms(
        column(origins, "magnitude"), column(some, "hypocentral_km"), column(origins, "depth_km")
    )


def _conversion(some: Sequence[Record], values: Floats) -> Terms:
    magnitudes = column([record.origin for record in some], "magnitude")
    return conversion_terms(values, magnitudes, column(some, "hypocentral_km"))


def _classes(some: Sequence[Record]) -> Terms:
    return _conversion(some, np.array([CLASS_MIDDLES[class_of(record.intensity)] - 5 for record in some]))


def _weights(some: Sequence[Record]) -> Floats:
    counts = Counter(record.event for record in some)
    return np.array([1 / (1 + _WITHIN_EVENT_CORRELATION * (counts[record.event] - 1)) for record in some])


def _regress(some: Sequence[Record], terms: Terms, observed: Floats) -> tuple[float, ...]:
    roots = np.sqrt(_weights(some))
    return tuple(np.linalg.lstsq(_design(terms) * roots[:, None], observed * roots)[0].tolist())


def _design(terms: Terms) -> Floats:
    return np.column_stack(np.broadcast_arrays(*terms))


def _nearest(some: Sequence[Record]) -> list[Record]:
    taken: Counter[str] = Counter()
    kept = []
    for record in sorted(some, key=lambda record: record.hypocentral_km):
        taken[record.event] += 1
        if taken[record.event] <= _MOST_PER_EVENT:
            kept.append(record)
    return kept


def fit_scatter(some: Sequence[Record], residuals: Floats, length_km: float) -> tuple[Scatter, float]:
    """Return the likeliest three variances, by Fisher scoring kept non-negative, and the log likelihood."""
    blocks = []
    for event in dict.fromkeys(record.event for record in some):
        members = [index for index, record in enumerate(some) if record.event == event]
        points = points_km([some[index].position for index in members])
        apart_km = chords_km(points, points)
        kernels = (
            np.exp(-((apart_km / REGION_KM) ** 2)),
            np.exp(-apart_km / length_km),
            np.eye(len(members)),
        )
        blocks.append((np.array(kernels), residuals[members]))

    variances, likelihood = np.full(3, residuals.var() / 3), 0.0
    for _ in range(_SCORING_STEPS):
        information, score, likelihood = np.zeros((3, 3)), np.zeros(3), 0.0
        for shapes, values in blocks:
            covariance = np.tensordot(variances, shapes, 1)
            precision = np.linalg.inv(covariance)
            scaled, whitened = precision @ shapes, precision @ values
            information += np.einsum("iab,jba->ij", scaled, scaled)
            score += shapes @ whitened @ whitened
            likelihood -= (np.linalg.slogdet(covariance)[1] + values @ whitened) / 2
        root = np.linalg.cholesky(information)
        variances = optimize.nnls(root.T, np.linalg.solve(root, score))[0]
    return Scatter(*np.sqrt(variances).tolist()), float(likelihood)
