"""Invented earthquakes, and every port's result for them."""

from datetime import datetime

from portquake import bundled
from portquake.intensities import Felt, Intensity
from portquake.ports.field import condition
from portquake.ports.stations import place_readings
from portquake.readers.jma_tables import network
from portquake.records import JST, Origin, Position
from portquake.triage.assessment import PortResult
from portquake.triage.cautions import cautions
from portquake.triage.drill import Scenario, invented_felt

TIME = datetime(2030, 1, 1, 3, tzinfo=JST)
WAJIMA, IIDA, KANAZAWA, NIIGATA, SOMA, NAHA = "JPWJM", "JPIDA", "JPKNZ", "JPKIJ", "JPSMA", "JPNAH"
OFF_NOTO = Origin(TIME, 7.6, Position(37.5, 137.2), 10)
OFF_SOMA = Origin(TIME, 7.3, Position(37.7, 141.7), 55)
NOTO_FELT = invented_felt(Scenario(7.6, OFF_NOTO.epicentre, depth_km=10), network(), 1)
CALLED = ("severe", "substantial")


def position(code):
    return bundled.register().by_code[code].position


def typed(code, level, **fields):
    return Felt((Intensity(code, level, position(code), port=code, **fields),), network=network().stations)


def field_of(*readings, origin=None, felt=None, register=None):
    return condition(place_readings(readings, register or bundled.register(), origin), origin, felt)


def results(*readings, origin=None, felt=None, register=None):
    ports = (register or bundled.register()).ports
    found = field_of(*readings, origin=origin, felt=felt, register=register).shaking(ports)
    return {
        port.code: PortResult(port, s, None, cautions(port, s, origin, 110.7))
        if (s := found.get(port.code))
        else PortResult(port)
        for port in ports
    }


def having(found, *actions):
    return {code for code, result in found.items() if result.action in actions}


def not_quiet(found):
    return found.keys() - having(found, "none")
