"""The ports that one office answers for."""

from dataclasses import dataclass

from portquake.i18n import Translator
from portquake.ports.port import Port, UnplacedPort
from portquake.ports.register import Register


@dataclass(frozen=True)
class Scope:
    """A bureau or a prefecture, by its name in the register. With no name it is the whole country."""

    name: str = ""

    @classmethod
    def within(cls, register: Register, name: str) -> "Scope":
        """A name that no port has would hide them all, so it stands for the whole country."""
        return cls(name if name in (*register.bureaus, *register.prefectures) else "")

    def __bool__(self) -> bool:
        return bool(self.name)

    def includes(self, port: Port | UnplacedPort) -> bool:
        return self.name in ("", port.bureau, port.prefecture)

    def title(self, t: Translator) -> str:
        return t.term(self.name) if self.name else t("situation.all_japan")
