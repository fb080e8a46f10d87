"""Previews of JMA's telegrams, of tables of intensities and of an update to the intensity stations."""

from dataclasses import replace

from portquake.exports.figures import NOTHING, decimal
from portquake.exports.tsunami_words import area_name
from portquake.exports.words import level_text, shock_text
from portquake.i18n import Translator
from portquake.intake.batch import usable_telegram
from portquake.intensities import Intensity, rank
from portquake.jma.earthquake import fold_earthquake
from portquake.jma.network import Network
from portquake.jma.telegram import Telegram
from portquake.jma.tsunami_states import state_name, state_of
from portquake.journal.stations import StationsImported, fold_network
from portquake.readers.intensity_stations import open_station_table, read_intensity_stations
from portquake.readers.intensity_table import assumptions, read_intensity_table
from portquake.readers.source import Source
from portquake.records import JST
from portquake.service.data.previews import Destination, Import, Understood
from portquake.triage.left_out import unplaced_rows


def _network(destination: Destination) -> Network:
    with destination.workspace.database.read() as journal:
        return fold_network(journal.entries(None, StationsImported))


def telegram_preview(destination: Destination, source: Source) -> Understood:
    telegram, t = usable_telegram(source), destination.t
    unplaced = fold_earthquake([telegram], (), _network(destination)).felt.unplaced
    notes = [t("telegram.unplaced_stations", count=len(unplaced))] if unplaced else []
    if telegram.status == "drill":
        notes.append(t("telegram.is_drill"))
    row = (
        t(f"telegram.type_{telegram.type.lower()}"),
        f"{telegram.reported.astimezone(JST):%Y-%m-%d %H:%M}",
        f"{shock_text(telegram.origin, t)} {telegram.region}" if telegram.origin else NOTHING,
        _gist(telegram, t),
    )
    fields = ("telegram", "issued", "shock", "gist")
    return Understood(fields, [row], origin=telegram.origin, is_dated=True, notes=notes)


def _gist(telegram: Telegram, t: Translator) -> str:
    if telegram.is_cancellation:
        return t("telegram.is_cancellation")
    if telegram.forecasts:
        first = telegram.forecasts[0]
        state = state_name(state_of(first.kind_code), t)
        return t(
            "telegram.forecasts",
            state=state,
            area=area_name(first.area_code, t),
            count=len(telegram.forecasts),
        )
    if not telegram.areas:
        return NOTHING
    level = level_text(max((area.level for area in telegram.areas), key=rank), t)
    return t("telegram.gist", level=level, areas=len(telegram.areas), stations=len(telegram.stations))


def intensity_preview(destination: Destination, source: Source) -> Understood:
    t, register = destination.t, destination.register
    typed, rejections = read_intensity_table(
        replace(source, options=replace(source.options, every_earthquake=True))
    )
    quake = fold_earthquake((), typed, _network(destination), register.position_of)
    rows = [
        (_name(each), _level(each, t), shock_text(each.origin, t) if each.origin else NOTHING)
        for each in sorted(typed, key=lambda each: -rank(each.level))
    ]
    return Understood(
        ("station", "level", "shock"),
        rows,
        [*rejections, *unplaced_rows(source.name, typed, quake.felt)],
        origin=quake.origin,
        is_dated=all(each.origin for each in typed),
        notes=[message.text(t) for message in assumptions(typed)],
    )


def _level(intensity: Intensity, t: Translator) -> str:
    text = level_text(intensity.level, t)
    return t("drawer.unreported", level=text) if intensity.at_least else text


def _name(intensity: Intensity) -> str:
    return intensity.name or intensity.port or intensity.code or NOTHING


def _stations(destination: Destination, source: Source) -> Understood:
    stations, rejections = read_intensity_stations(source)
    known, t = _network(destination), destination.t
    rows = [
        (
            station.code or NOTHING,
            station.name,
            decimal(station.position.lat, 2),
            decimal(station.position.lon, 2),
            "" if known.station(station.code, station.name) else t("data.new_port"),
        )
        for station in stations
    ]
    fact = StationsImported(source.sha256(), tuple(stations))
    fields = ("code", "station", "lat", "lon", "flags")
    return Understood(fields, rows, rejections, lambda: destination.workspace.database.record(None, fact))


STATION_IMPORT = Import(("code", "name", "lat", "lon", "area_code"), open_station_table, _stations, "admin")
