"""The options that describe the soil under a quay."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from portquake.errors import InputError
from portquake.i18n import Translator
from portquake.readers.values import number

if TYPE_CHECKING:
    from portquake.berths.surrogate import Soil, Surrogate


def add_soil_options(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("--node", metavar="NAME", help=t("cli.node"))
    parser.add_argument("--soil", action="append", default=[], metavar="NAME=MEAN[:SD]", help=t("cli.soil"))
    parser.add_argument("--borings", type=Path, metavar="FILE", help=t("cli.borings"))
    parser.add_argument("--layer", action="append", default=[], metavar="NAME=V:THETA", help=t("cli.layer"))


def soil_from(arguments: argparse.Namespace, model: "Surrogate") -> "Soil":
    from portquake.intake.parts import opened
    from portquake.readers.runs import read_numbers
    from portquake.service.berths.quay import SoilChoice

    borings = None
    if arguments.borings:
        with opened(arguments.borings) as source:
            borings = read_numbers(source, model.inputs)
    soils, layers = _settings(arguments.soil, (1, 2)), _settings(arguments.layer, (2,))
    return SoilChoice(
        {name: values[0] for name, values in soils.items()},
        {name: values[1] for name, values in soils.items() if len(values) > 1},
        {name: (values[0], values[1]) for name, values in layers.items()},
        borings,
    ).soil_for(model)


def _settings(words: list[str], counts: tuple[int, ...]) -> dict[str, list[float]]:
    found = {
        name: [number(part) for part in rest.split(":")]
        for name, _, rest in (w.partition("=") for w in words)
    }
    if any(len(values) not in counts for values in found.values()):
        raise InputError("berths.bad_soil")
    return found
