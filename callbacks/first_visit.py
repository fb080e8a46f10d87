"""What the browser is told to fetch before the first map, and in which order."""

import re
from typing import Any

from dash import Dash
from flask import Flask, Response

from portquake.api.access import rules_of
from portquake.resources import build_id, shipped

# Dash lists on every page a table that we never draw, and a polyfill that only its charts need.
_UNUSED = re.compile(r'<script src="[^"]*/dash_table/[^"]*"></script>\n?')
_POLYFILL = re.compile(r'<script src="([^"]*/polyfill@[^"]*)"></script>')
_RENDERER = re.compile(r'(?=<script src="[^"]*/dash_renderer)')

# The page would ask for each of these only after drawing the one before, with the line idle in between.
_EARLY = """
<link rel="preload" as="fetch" crossorigin href="/_dash-layout">
<link rel="preload" as="fetch" crossorigin href="/_dash-dependencies">
<link rel="preload" as="script" fetchpriority="low"
  href="/_dash-component-suites/dash_leaflet/async-GeoJSON.js">
<link rel="preload" as="fetch" crossorigin fetchpriority="low" href="/ui/shapes/outline.geojson">
<link rel="preload" as="fetch" crossorigin fetchpriority="low" href="/ui/shapes/borders.geojson">"""


class LeanDash(Dash):
    def interpolate_index(self, *_: Any, **parts: Any) -> str:
        # A file's time can survive an upgrade, or change without one. The build says what is in it.
        css = f'<link rel="stylesheet" href="/assets/all.css?build={build_id()}">'
        ours = f'<script src="/assets/all.js?build={build_id()}"></script>\n'
        needed = _POLYFILL.sub(r'<meta name="polyfill" content="\1">', _UNUSED.sub("", parts["scripts"]))
        scripts = _RENDERER.sub(ours, needed) + _EARLY
        return str(super().interpolate_index(**parts | {"css": css, "scripts": scripts}))  # type: ignore[no-untyped-call]


def add_joined_assets(server: Flask) -> None:
    """Serve our styles as one file and our scripts as another, since a request costs more than its bytes."""
    server.add_url_rule("/assets/all.<any(css, js):kind>", "joined_assets", _joined)
    rules_of(server).endpoints["joined_assets"] = "anyone"


def _joined(kind: str) -> Response:
    return Response(b"\n".join(path.read_bytes() for path in sorted(shipped("assets").glob(f"*.{kind}"))))
