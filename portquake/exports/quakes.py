"""An earthquake as a bulletin or a mail opens with it."""

from dataclasses import dataclass, field

from portquake.exports.dates import long_time
from portquake.exports.words import level_text, size_text
from portquake.i18n import Translator
from portquake.intensities import AreaIntensity, Felt, Intensity, rank
from portquake.records import Origin

_NAMED_AREAS = 3


@dataclass(frozen=True)
class Quake:
    """``first_revision`` is when it became known."""

    origin: Origin | None
    region: str = ""
    felt: Felt = field(default_factory=Felt)
    first_revision: int = 0

    def text(self, t: Translator) -> str:
        if (origin := self.origin) is None:
            return ""
        depth = t("briefing.depth", depth_km=origin.depth_km) if origin.depth_km else ""
        size = t("briefing.comma").join(filter(None, (size_text(origin, t), self.region, depth)))
        aside = size and t("briefing.happened_size", size=size)
        said = [t("briefing.happened", time=long_time(origin.time, t), size=aside), *self._strongest(t)]
        return t("briefing.space").join(said)

    def _strongest(self, t: Translator) -> list[str]:
        """A typed table, or a place that has not reported, may be missing the worst."""
        felt = self.felt
        places: list[AreaIntensity | Intensity] = [*felt.areas, *felt.stations, *felt.unplaced]
        if not places:
            return []
        top = max((place.level for place in places), key=rank)
        names = [a.name for a in felt.areas if a.level == top] or [p.name for p in places if p.level == top]
        named, more = t("tsunami.comma").join(names[:_NAMED_AREAS]), len(names) - _NAMED_AREAS
        named = t("briefing.and_elsewhere", places=named) if more > 0 else named
        key = "briefing.highest_class" if felt.lists_areas else "briefing.highest_typed"
        said = [t(key, level=level_text(top, t), places=named)]
        return [*said, t("briefing.some_unreported")] if any(place.at_least for place in places) else said
