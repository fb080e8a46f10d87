"""A port, and a port that nobody has placed yet."""

from dataclasses import asdict, dataclass

from portquake import limits
from portquake.errors import InputError
from portquake.i18n import Translator
from portquake.records import Position


@dataclass(frozen=True)
class Port:
    """One port, as one point.

    ``reading`` is the name in hiragana, without 港. The areas are JMA's codes; of two, the worse counts.
    """

    code: str
    name_ja: str
    name_en: str
    position: Position
    prefecture: str = ""
    port_class: str = ""
    bureau: str = ""
    coord_source: str = ""
    reading: str = ""
    tsunami_areas: tuple[str, ...] = ()
    intensity_areas: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.code:
            raise InputError("table.missing_value", field="code")
        if not self.name_ja and not self.name_en:
            raise InputError("table.missing_value", field="name_ja, name_en")
        for name, value in vars(self).items():
            if isinstance(value, str) and len(value) > limits.TEXT_LENGTH:
                raise InputError("table.long_text", field=name, limit=limits.TEXT_LENGTH)

    def title(self, t: Translator) -> str:
        return _title(self, t)

    @property
    def name(self) -> str:
        """The name that any reader knows it by, for messages that are made before their language is."""
        return " ".join(filter(None, (self.name_ja, self.name_en)))


@dataclass(frozen=True)
class UnplacedPort:
    """A port that is known by name only. It has no answer until somebody gives it a position."""

    code: str
    name_ja: str
    name_en: str
    prefecture: str
    port_class: str
    bureau: str
    reading: str

    def title(self, t: Translator) -> str:
        return _title(self, t)

    def at(self, position: Position) -> Port:
        return Port(position=position, **asdict(self))


def _title(port: Port | UnplacedPort, t: Translator) -> str:
    """Return its name. Where the English one needs brackets to be unique, the Japanese gets them too."""
    needs_prefecture = "(" in port.name_en and not port.name_ja.endswith((")", "）"))
    if t.lang == "ja" and port.name_ja and port.prefecture and needs_prefecture:
        return f"{port.name_ja}（{port.prefecture}）"
    return t.pick(port.name_ja, port.name_en)
