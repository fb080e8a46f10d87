"""Updates to the table of JMA's intensity stations."""

from dataclasses import dataclass, field
from functools import lru_cache

from portquake.intensities import IntensityStation
from portquake.jma.network import Network, merged
from portquake.journal.entry import Entries, Fact, Names, facts_of
from portquake.readers.jma_tables import network


@dataclass(frozen=True)
class StationsImported(Fact):
    """``key`` stands for the stations when updates are compared, as there may be thousands."""

    kind = "intensity_stations"

    key: str
    stations: tuple[IntensityStation, ...] = field(compare=False)

    def words(self, names: Names) -> str:
        return names.t("entry.intensity_stations", count=len(self.stations))


def fold_network(entries: Entries) -> Network:
    return _updated(tuple(facts_of(entries, StationsImported)))


@lru_cache(maxsize=4)
def _updated(updates: tuple[StationsImported, ...]) -> Network:
    if not updates:
        return network()
    return Network(merged(_updated(updates[:-1]).stations, updates[-1].stations), network().areas)
