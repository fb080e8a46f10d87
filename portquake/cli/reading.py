"""The options of the commands that read waveforms and tables."""

import argparse
from collections.abc import Callable
from pathlib import Path

from portquake.i18n import Translator
from portquake.readers.source import ReadOptions
from portquake.readers.text import tidy
from portquake.readers.units import GAL_PER_UNIT, Dimension, factor


def add_read_options(parser: argparse.ArgumentParser, t: Translator, *, needs_paths: bool = True) -> None:
    def unit(text: str) -> str:
        if factor(text, Dimension.ACCELERATION) is None:
            raise argparse.ArgumentTypeError(t("read.unknown_unit", unit=text))
        return text

    parser.add_argument(
        "paths", nargs="+" if needs_paths else "*", type=Path, metavar="PATH", help=t("cli.paths")
    )
    group = parser.add_argument_group(t("cli.unstated"))
    group.add_argument("--unit", type=unit, metavar="|".join(GAL_PER_UNIT), help=t("cli.unit"))
    group.add_argument("--dt", type=float, metavar="SECONDS", help=t("cli.dt"))
    group.add_argument("--station", type=tidy, metavar="NAME", help=t("cli.station"))
    group.add_argument("--lat", type=float, metavar="DEGREES", help=t("cli.lat"))
    group.add_argument("--lon", type=float, metavar="DEGREES", help=t("cli.lon"))
    group.add_argument("--earthquake", metavar="TEXT", help=t("cli.earthquake"))
    group.add_argument("--sheet", metavar="NAME", help=t("cli.sheet"))


def read_options(given: argparse.Namespace) -> ReadOptions:
    return ReadOptions(
        given.unit, given.dt, given.station, given.lat, given.lon, given.earthquake, given.sheet
    )


def bounded(low: float, high: float, t: Translator) -> Callable[[str], float]:
    """Return an option's type: a number from ``low`` to ``high``."""

    def number(text: str) -> float:
        if not low <= (value := float(text)) <= high:
            raise argparse.ArgumentTypeError(t("cli.out_of_range", value=text, low=low, high=high))
        return value

    return number
