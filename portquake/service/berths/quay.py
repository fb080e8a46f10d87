"""Quay models, and the questions put to one from a page or the command line."""

import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from portquake import bundled
from portquake.berths.surrogate import Soil, Surrogate, vanmarcke
from portquake.errors import InputError
from portquake.i18n import Message
from portquake.intake.parts import opened
from portquake.intake.unpack import Unpacker
from portquake.readers.model_file import is_surrogate, load_surrogate
from portquake.readers.runs import build_surrogate
from portquake.readers.source import Source
from portquake.records import Floats, RejectedError


@dataclass(frozen=True, eq=False)
class SoilChoice:
    """Later parts act on earlier ones: the model's own soil, borings, stated values, then layers.

    ``layers`` gives an input's thickness and vertical correlation distance, for Vanmarcke's reduction.
    """

    means: Mapping[str, float] = field(default_factory=dict)
    sds: Mapping[str, float] = field(default_factory=dict)
    layers: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    borings: Floats | None = None

    def soil_for(self, model: Surrogate) -> Soil:
        if unknown := {*self.means, *self.sds, *self.layers} - set(model.inputs):
            raise InputError("berths.unknown_input", name=min(unknown), names=", ".join(model.inputs))
        values = [
            *self.means.values(),
            *self.sds.values(),
            *(v for layer in self.layers.values() for v in layer),
        ]
        if (
            min(self.sds.values(), default=0) < 0
            or min((min(v) for v in self.layers.values()), default=1) < 1e-3
            or max(map(abs, values), default=0) > 1e9
        ):
            raise InputError("berths.bad_soil")
        soil = model.soil if self.borings is None else model.soil.from_borings(self.borings)
        means = [self.means.get(name, mean) for name, mean in zip(model.inputs, soil.mean, strict=True)]
        sds = [
            self.sds.get(name, sd) * (vanmarcke(*self.layers[name]) if name in self.layers else 1)
            for name, sd in zip(model.inputs, soil.sd, strict=True)
        ]
        return Soil(np.array(means), soil.with_sd(np.array(sds)).covariance)


def caveats(model: Surrogate, soil: Soil, psi: float) -> list[Message]:
    warnings = model.warnings(soil, psi)
    return [Message("berths.example_section"), *warnings] if model.is_example else warnings


def model_from_path(path: Path | None) -> Surrogate:
    if path is None:
        return bundled.example_section()
    with opened(path) as source:
        return load_surrogate(source.content())


def model_from_upload(source: Source) -> Surrogate:
    """Take a saved model, an archive of runs, or one table of residuals."""
    content = source.content()
    return load_surrogate(content) if is_surrogate(content) else model_from_runs([source])


def model_from_runs(
    sources: Iterable[Source], modes: int | None = None, psi: float | None = None
) -> Surrogate:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        unpacker = Unpacker(Path(scratch))
        for source in sources:
            unpacker.add(source)
        if unpacker.rejections:
            raise RejectedError(unpacker.rejections)
        return build_surrogate(unpacker.sources, modes, psi)
