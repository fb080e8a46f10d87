"""``portquake loss``"""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from portquake.cli.output import add_format, print_table, show, warn
from portquake.exports.documents import Document, rejection_rows
from portquake.exports.figures import decimal
from portquake.i18n import Translator
from portquake.records import RejectedError, Rejection

if TYPE_CHECKING:
    from portquake.berths.freight import Flow
    from portquake.berths.loss import Losses
    from portquake.berths.states import BerthState
    from portquake.readers.costs import Leg


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=t("cli.loss_file"))
    parser.add_argument("--flows", type=Path, metavar="FILE", help=t("data.title_flows"))
    parser.add_argument("--distances", type=Path, metavar="FILE", help=t("data.title_distances"))
    add_format(parser, t)


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.exports.berth_tables import loss_cells, loss_titles, million_yen

    states, losses, rejections = _estimate(arguments)
    if losses.is_indicative:
        warn(t("loss.indicative"))

    def table() -> Iterator[Sequence[str]]:
        yield t("field.port"), t("field.berth"), t("field.state"), t("loss.repair"), t("loss.days")
        for s in states:
            chances = (
                t(f"berths.basis_{s.basis}")
                if s.probabilities is None
                else " ".join(f"{p:.2f}" for p in s.probabilities)
            )
            yield (
                s.berth.port,
                s.berth.name,
                chances,
                million_yen(s.repair_cost_kyen),
                decimal(s.downtime_days, 0),
            )

    show(
        arguments.format,
        _document(states, losses) | {"rejected": rejection_rows(rejections, t)},
        "berths",
        table,
    )
    if arguments.format == "table":
        print()
        print_table([loss_titles(t), *([loss.port, *loss_cells(loss)] for loss in losses.ports)])
        print(t("loss.units"))


def _estimate(arguments: argparse.Namespace) -> tuple[list["BerthState"], "Losses", list[Rejection]]:
    from portquake import bundled
    from portquake.berths.loss import estimate_losses
    from portquake.berths.states import berth_state
    from portquake.intake.parts import opened
    from portquake.readers.berths import read_shaken_berths
    from portquake.readers.costs import read_flows, read_legs
    from portquake.service.berths.losses import cargo_of

    register = bundled.register()
    with opened(arguments.file) as source:
        # Repairs need no position, so a port that is not in the register keeps its own name.
        rows, rejections = read_shaken_berths(
            source, lambda name: port.code if (port := register.find(name)) else name
        )
    if not rows:
        raise RejectedError(rejections)
    flows: list[Flow] = []
    legs: list[Leg] = []
    if arguments.flows:
        with opened(arguments.flows) as source:
            flows, refused = read_flows(source, register.code_of)
        rejections += refused
    if arguments.distances:
        with opened(arguments.distances) as source:
            legs, refused = read_legs(source, register.code_of)
        rejections += refused
    states = [berth_state(berth, pga_gal, bundled.quay_curves(), seen) for berth, pga_gal, seen in rows]
    return states, estimate_losses(states, cargo_of(register.ports, flows, legs, {})), rejections


def _document(states: Sequence["BerthState"], losses: "Losses") -> Document:
    berths = [
        {
            "port": state.berth.port,
            "berth": state.berth.name,
            "basis": state.basis,
            "state_probabilities": None if state.probabilities is None else state.probabilities.tolist(),
            "repair_cost_kyen": state.repair_cost_kyen,
            "downtime_days": state.downtime_days,
        }
        for state in states
    ]
    ports = [
        {
            "port": port.port,
            "repair_kyen": asdict(port.repair_kyen),
            "days_out": asdict(port.days_out),
            "freight_kyen": asdict(port.freight_kyen) if port.freight_kyen else None,
            "working_share": port.working.tolist(),
            "overflow_teu": port.overflow_teu,
            "unplaced_teu": port.unplaced_teu,
        }
        for port in losses.ports
    ]
    diversions = [{"from": a, "to": b, "teu_day": teu.tolist()} for (a, b), teu in losses.moved.items()]
    return {"berths": berths, "ports": ports, "diversions": diversions, "indicative": losses.is_indicative}
