"""``portquake loss``"""

import argparse
from collections.abc import Iterator, Mapping, Sequence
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

# Catalogue keys, by a berth's key or a port's code.
Doubts = Mapping[str, Sequence[str]]


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=f"{t('cli.loss_file')} {t('loss.psi_help')}")
    parser.add_argument("--flows", type=Path, metavar="FILE", help=t("data.title_flows"))
    parser.add_argument("--distances", type=Path, metavar="FILE", help=t("data.title_distances"))
    add_format(parser, t)


def run(arguments: argparse.Namespace, t: Translator) -> None:
    from portquake.exports.berth_tables import loss_cells, loss_titles, million_yen
    from portquake.service.berths.states import psi_doubts

    states, psi, losses, rejections = _estimate(arguments)
    doubts = {state.berth.key: psi_doubts(state, psi.get(state.berth.port)) for state in states}
    port_doubts: dict[str, list[str]] = {state.berth.port: [] for state in states}
    for state in states:
        for key in doubts[state.berth.key]:
            warn(t("loss.berth_warning", port=state.berth.port, berth=state.berth.name, warning=t(key)))
            if key not in port_doubts[state.berth.port]:
                port_doubts[state.berth.port].append(key)
    if losses.is_indicative:
        warn(t("loss.indicative"))

    def marks(keys: Sequence[str]) -> str:
        return t("loss.against_psi") if keys else ""

    def table() -> Iterator[Sequence[str]]:
        yield t("field.port"), t("field.berth"), t("field.state"), t("loss.repair"), t("loss.days"), ""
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
                marks(doubts[s.berth.key]),
            )

    show(
        arguments.format,
        _document(states, losses, doubts, port_doubts) | {"rejected": rejection_rows(rejections, t)},
        "berths",
        table,
    )
    if arguments.format == "table":
        print()
        rows = ([loss.port, *loss_cells(loss), marks(port_doubts[loss.port])] for loss in losses.ports)
        print_table([[*loss_titles(t), ""], *rows])
        print(t("loss.units"))
        if any(state.basis == "estimated" and state.berth.port not in psi for state in states):
            print(t("loss.psi_unchecked"))


def _estimate(
    arguments: argparse.Namespace,
) -> tuple[list["BerthState"], dict[str, float], "Losses", list[Rejection]]:
    """Return the berths' states, each port's highest stated PSI, the losses, and the rows left out."""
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
    states = [berth_state(row.berth, row.pga_gal, bundled.quay_curves(), row.state) for row in rows]
    psi: dict[str, float] = {}
    for row in rows:
        if row.psi is not None:
            psi[row.berth.port] = max(row.psi, psi.get(row.berth.port, 0))
    return states, psi, estimate_losses(states, cargo_of(register.ports, flows, legs, {})), rejections


def _document(
    states: Sequence["BerthState"], losses: "Losses", doubts: Doubts, port_doubts: Doubts
) -> Document:
    def names(keys: Sequence[str]) -> list[str]:
        return [key.partition(".")[2] for key in keys]

    berths = [
        {
            "port": state.berth.port,
            "berth": state.berth.name,
            "basis": state.basis,
            "state_probabilities": None if state.probabilities is None else state.probabilities.tolist(),
            "repair_cost_kyen": state.repair_cost_kyen,
            "downtime_days": state.downtime_days,
            "flags": names(doubts[state.berth.key]),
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
            "flags": names(port_doubts[port.port]),
        }
        for port in losses.ports
    ]
    diversions = [{"from": a, "to": b, "teu_day": teu.tolist()} for (a, b), teu in losses.moved.items()]
    return {"berths": berths, "ports": ports, "diversions": diversions, "indicative": losses.is_indicative}
