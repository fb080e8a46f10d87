"""Codes for the ports of a list that has none. The same list gets the same codes, in any order."""

import hashlib
from dataclasses import dataclass, field, replace

from portquake.ports.gazetteer import bare_names, is_near
from portquake.ports.port import Port, UnplacedPort
from portquake.ports.prefectures import prefectures
from portquake.ports.register import Register


@dataclass
class Coder:
    """Gives codes to one list's ports, which are to join ``register``."""

    register: Register
    _given: dict[str, Port] = field(default_factory=dict)

    def coded(self, port: Port) -> Port:
        """Return a port under the code that it is known by, or else one made from its name.

        Two rows get one code only if they are one port.
        """
        gazetteer = self.register.gazetteer
        known = self.register.same_place(port) or gazetteer.entry(port)
        if known and self._is_free(known.code, port):
            port = _as_known(port, known)
        else:
            prefecture = gazetteer.prefecture(port)
            port = replace(
                port,
                code=self._new_code(port, prefecture),
                prefecture=port.prefecture or prefecture,
                # With none, the port would be missing from its own bureau's pages.
                bureau=port.bureau or gazetteer.bureau(prefecture),
            )
        self._given.setdefault(port.code, port)
        return port

    def _new_code(self, port: Port, prefecture: str) -> str:
        name, at = bare_names(port)[0], port.position
        start = f"U{prefectures()[prefecture].code}-"
        code = start + _digest(name)
        # One prefecture can have two ports of one name.
        return code if self._is_free(code, port) else start + _digest(f"{name} {at.lat:.2f} {at.lon:.2f}")

    def _is_free(self, code: str, port: Port) -> bool:
        holder = self._given.get(code) or self.register.by_code.get(code)
        return holder is None or is_near(holder, port)


def _as_known(port: Port, known: Port | UnplacedPort) -> Port:
    """Take a known port's code, and whatever else the row leaves out. MLIT writes 金沢港 as 金沢."""
    is_shortened = known.name_ja == f"{port.name_ja}港"
    return replace(
        port,
        code=known.code,
        name_ja=known.name_ja if is_shortened else port.name_ja or known.name_ja,
        name_en=port.name_en or known.name_en,
        prefecture=port.prefecture or known.prefecture,
        port_class=port.port_class or known.port_class,
        bureau=port.bureau or known.bureau,
    )


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:6].upper()
