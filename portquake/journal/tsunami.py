"""What officers and the feed add to JMA's tsunami telegrams."""

from dataclasses import dataclass

from portquake.jma.tsunami_area import Setting
from portquake.jma.tsunami_states import state_name
from portquake.journal.entry import Fact, Names
from portquake.readers.jma_tables import area_name


@dataclass(frozen=True)
class TsunamiSet(Fact):
    """An officer set or lifted a warning for some forecast areas."""

    kind = "tsunami_set"
    is_news = True
    is_evidence = True
    changes_shaking = False

    setting: Setting

    def words(self, names: Names) -> str:
        t, setting = names.t, self.setting
        areas = t("tsunami.comma").join(area_name(code, t) for code in setting.areas)
        return t("entry.tsunami_set", state=state_name(setting.state, t), areas=areas)


@dataclass(frozen=True)
class FeedTurned(Fact):
    """From now on JMA's feed is being heard in full, so that its silence means calm; or it is not."""

    kind = "feed"
    is_history = False
    changes_shaking = False
    travels = False

    is_heard: bool
