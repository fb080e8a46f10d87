"""What the browser is told to fetch before the first map, and in which order."""

import re
from typing import Any

from dash import Dash

from portquake.resources import build_id

# Dash lists on every page a table that we never draw. Its polyfill must stay, as the charts need it.
_UNUSED = re.compile(r'<script src="[^"]*/dash_table/[^"]*"></script>\n?')
_FILE_TIME = re.compile(r"\?m=[\d.]+")

# The page would ask for each of these only after drawing the one before, with the line idle in between.
_EARLY = """
<link rel="preload" as="fetch" crossorigin href="/_dash-layout">
<link rel="preload" as="fetch" crossorigin href="/_dash-dependencies">
<link rel="preload" as="script" fetchpriority="low"
  href="/_dash-component-suites/dash_leaflet/async-GeoJSON.js">
<link rel="preload" as="fetch" crossorigin fetchpriority="low" href="/ui/shapes/land.geojson">
<link rel="preload" as="fetch" crossorigin fetchpriority="low" href="/ui/shapes/borders.geojson">"""


class LeanDash(Dash):
    def interpolate_index(self, *_: Any, **parts: Any) -> str:
        # A file's time can survive an upgrade, or change without one. The build says what is in it.
        css, scripts = (_FILE_TIME.sub(f"?build={build_id()}", parts[name]) for name in ("css", "scripts"))
        changed = {"css": css, "scripts": _UNUSED.sub("", scripts) + _EARLY}
        return str(super().interpolate_index(**parts | changed))  # type: ignore[no-untyped-call]
