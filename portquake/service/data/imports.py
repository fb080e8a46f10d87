"""The kinds of table that a page can take in, and the preview of each before anything is stored."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from portquake.errors import InputError
from portquake.exports.figures import NOTHING, decimal, psi_text
from portquake.intake.parts import HEAD_BYTES, TELEGRAM, format_of, reading
from portquake.journal.model import default_model
from portquake.ports.stations import place_readings, prevailing_origin
from portquake.readers import calibration, psi_table, reports
from portquake.readers import register as register_tables
from portquake.readers.gis import read_layer_or_table
from portquake.readers.intensity_table import is_intensity_table
from portquake.readers.source import Source
from portquake.readers.tables import Table, read_table
from portquake.readers.tables.account import ShownSheet
from portquake.readers.waveforms.workbook import holds_waveform
from portquake.service.data.berth_imports import BERTH_IMPORTS
from portquake.service.data.intensity_previews import STATION_IMPORT, intensity_preview, telegram_preview
from portquake.service.data.previews import Destination, Import, Understood
from portquake.service.inspections.reports import file_reports
from portquake.service.inspections.sheets import sort_sheet
from portquake.service.model.calibration import extended, save_model, select_cases
from portquake.service.ports.register import assign_stations, save_ports
from portquake.service.situation.views import field_view, home_of, shown


@dataclass(frozen=True)
class Preview:
    """``table`` is None if the file is no table at all; ``problem`` says why nothing was understood."""

    source: Source
    table: Table | None = None
    understood: Understood = field(default_factory=Understood)
    problem: InputError | None = None
    earthquakes: Sequence[psi_table.Earthquake] = ()
    sheets: Sequence[ShownSheet] = ()


def preview(kind: str, destination: Destination, source: Source) -> Preview:
    found = Preview(source)
    try:
        with reading(source):
            if kind == "readings" and format_of(source.head(HEAD_BYTES)) == TELEGRAM:
                return Preview(source, understood=telegram_preview(destination, source))
            if kind == "readings" and is_intensity_table(source):
                return Preview(source, understood=intensity_preview(destination, source))
            if opener := IMPORTS[kind].open:
                found = Preview(source, table := opener(source))
                if kind == "readings":
                    every = replace(source, options=replace(source.options, every_earthquake=True))
                    found = replace(found, earthquakes=psi_table.earthquakes(table))
                    found = replace(found, sheets=psi_table.account_of(every))
            return replace(found, understood=IMPORTS[kind].understand(destination, source))
    except InputError as error:
        is_waveform = kind == "readings" and holds_waveform(source)
        return replace(found, problem=InputError("waveform.in_workbook") if is_waveform else error)


def _readings(destination: Destination, source: Source) -> Understood:
    options = replace(source.options, every_earthquake=True)
    readings, rejections = psi_table.read_psi_table(replace(source, options=options))
    t, register, rows = destination.t, destination.register, []
    for station in place_readings(readings, register, None):
        if station.port:
            place = station.port.title(t)
        else:
            place = t("data.unmatched_row" if station.unmatched else "data.for_estimates")
        notes = [] if station.usable else [t("field.borehole")]
        notes += [t(f"flag.{f}_short") for f in sorted(station.flags)]
        rows.append(
            (station.name, place, psi_text(station.psi), decimal(station.reading.pga_gal), ", ".join(notes))
        )
    return Understood(
        ("station", "port", "psi_with_unit", "pga_gal", "flags"),
        rows,
        rejections,
        None,
        prevailing_origin(readings),
        is_dated=all(reading.site.origin for reading in readings),
    )


def _ports(destination: Destination, source: Source) -> Understood:
    ports, rejections = register_tables.read_ports(source, destination.register)
    known = {port.code.upper() for port in destination.register.ports}
    rows = [
        (
            port.code,
            port.name,
            decimal(port.position.lat, 4),
            decimal(port.position.lon, 4),
            port.bureau or NOTHING,
            destination.t("data.changes_port" if port.code.upper() in known else "data.new_port"),
        )
        for port in ports
    ]
    fields = ("code", "port", "lat", "lon", "bureau", "flags")
    return Understood(fields, rows, rejections, lambda: save_ports(destination.workspace.database, ports))


def _assignments(destination: Destination, source: Source) -> Understood:
    register = destination.register
    pairs, rejections = register_tables.read_assignments(source, register)
    rows = [(station, register.port(code).name) for station, code in pairs]
    return Understood(
        ("station", "port"), rows, rejections, lambda: assign_stations(destination.workspace.database, pairs)
    )


def _calibration(destination: Destination, source: Source) -> Understood:
    workspace, t = destination.workspace, destination.t
    base = default_model(shown(workspace, destination.event_id).entries)
    cases, rejections = calibration.read_cases(source, destination.register)
    selection = select_cases(base, cases, source.name)
    rejections += selection.excluded
    if not selection.kept:
        return Understood(rejections=rejections)
    model = extended(base, selection.kept, source.name)
    rows = [
        (
            psi_text(case.psi),
            t("drawer.damaged" if case.damaged else "drawer.undamaged"),
            decimal(case.pga_gal),
            "" if case.is_checkable else t("model.unchecked_row"),
        )
        for case in selection.kept
    ]
    return Understood(
        ("psi", "outcome", "pga_gal", "flags"), rows, rejections, lambda: save_model(workspace, model)
    )


def _reports(destination: Destination, source: Source) -> Understood:
    workspace, t = destination.workspace, destination.t
    view = field_view(workspace, destination.event_id)
    event_id, register = home_of(view), view.assessment.register
    found, rejections = reports.read_reports(source, register)
    sheet = sort_sheet(view, event_id, source.name, found)
    rows = [
        (
            register.port(draft.report.port).title(t),
            draft.report.text(t),
            t("inspections.row_corrects") if draft.replaces else "",
        )
        for draft in sheet.drafts
    ]
    drafts = [replace(draft, answered=destination.answered) for draft in sheet.drafts]
    rejections = sorted([*rejections, *sheet.rejections], key=lambda rejection: rejection.row or 0)
    return Understood(
        ("port", "entry", "flags"), rows, rejections, lambda: file_reports(workspace, event_id, drafts)
    )


IMPORTS = BERTH_IMPORTS | {
    "reports": Import(
        ("port", "surveyed_m", "found", "total_m", "confirmed", "berth", "state", "use", "note", "key"),
        lambda source: read_table(source, reports.REPORTS),
        _reports,
    ),
    "calibration": Import(
        ("port", "origin_time", "psi", "pga_gal", "damaged"),
        lambda source: read_table(source, calibration.SCHEMA),
        _calibration,
        "admin",
    ),
    "readings": Import(
        ("port", "station", "psi", "pga_gal", "lat", "lon"), psi_table.open_psi_table, _readings
    ),
    "ports": Import(
        ("code", "name_ja", "name_en", "lat", "lon", "prefecture", "port_class", "bureau"),
        lambda source: read_layer_or_table(source, register_tables.PORTS),
        _ports,
        "admin",
    ),
    "intensity_stations": STATION_IMPORT,
    "assignments": Import(
        ("station", "port"),
        lambda source: read_layer_or_table(source, register_tables.ASSIGNMENTS),
        _assignments,
    ),
}
