"""Keep other web sites away, with accounts or without."""

import ipaddress
from dataclasses import dataclass
from urllib.parse import urlsplit

from flask import Flask, Response, abort, current_app, request

from portquake.api.context import translator

# Components set inline styles. A script is a file of ours, or is in the SCRIPT_HASHES setting.
_POLICY = (
    "default-src 'self'; script-src 'self' {hashes}; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'self'"
)


@dataclass(frozen=True)
class Reach:
    """How a server is reached: beyond loopback or not, by which names, and whether through a TLS proxy."""

    is_shared: bool = False
    names: frozenset[str] = frozenset()
    has_proxy: bool = False

    def answers_to(self, host: str) -> bool:
        if is_loopback(host) or host in self.names:
            return True
        try:
            # An address, unlike a name, cannot be pointed at this machine by somebody else.
            return bool(ipaddress.ip_address(host)) and self.is_shared
        except ValueError:
            return False


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def add_guard(server: Flask, reach: Reach) -> None:
    server.config["SESSION_COOKIE_SECURE"] = reach.has_proxy
    server.before_request(lambda: _refuse_strangers(reach))
    server.after_request(_add_headers)


def _refuse_strangers(reach: Reach) -> None:
    # A name that an attacker points at 127.0.0.1 would make their page's requests same-origin.
    if not reach.answers_to(_host_name(request.host)):
        abort(403, translator()("api.foreign_host"))
    origin = request.headers.get("Origin")
    is_foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site") or (
        origin is not None and origin.partition("://")[2] != request.host
    )
    is_link = request.method == "GET" and request.headers.get("Sec-Fetch-Dest") == "document"
    if is_foreign and (not is_link or request.path.startswith(("/api/", "/ui/"))):
        abort(403, translator()("api.cross_site"))


def _host_name(host: str) -> str:
    try:
        return urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""


def _add_headers(response: Response) -> Response:
    # A browser shows a PDF through a plug-in, which the policy would block.
    if response.mimetype != "application/pdf":
        response.headers["Content-Security-Policy"] = _POLICY.format(
            hashes=current_app.config.get("SCRIPT_HASHES", "")
        )
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    response.headers.setdefault("Cache-Control", "no-cache")
    return response
