"""What every route needs from its request."""

import math
from typing import Any

from flask import current_app, request

from portquake.errors import InputError
from portquake.i18n import Translator, language
from portquake.readers.text import tidy
from portquake.readers.values import number
from portquake.service.workspace import Workspace

WORKSPACE = "portquake.workspace"


def workspace() -> Workspace:
    found: Workspace = current_app.extensions[WORKSPACE]
    return found


def translator() -> Translator:
    return Translator(language(request.args.get("lang"), *request.accept_languages.values()))


def json_body() -> dict[str, Any]:
    try:
        body = request.get_json(force=True, silent=True)
    except RecursionError:
        body = None
    if not isinstance(body, dict):
        raise InputError("api.not_json")
    return body


def text_field(values: dict[str, Any], name: str) -> str:
    value = values.get(name)
    if value is not None and not isinstance(value, str):
        raise InputError("api.not_text", field=name)
    return value or ""


def number_field(values: dict[str, Any], name: str) -> float | None:
    """Return a number given as one or as text, or None if it is absent or blank."""
    value = values.get(name)
    if value is None or (isinstance(value, str) and not value.strip()):
        return None
    if isinstance(value, str):
        return number(tidy(value), comma_groups=True)
    if (
        isinstance(value, bool)
        or not isinstance(value, int | float)
        or abs(value) > 1e300
        or math.isnan(value)
    ):
        raise InputError("api.not_a_number", field=name)
    return float(value)


def flag_field(values: dict[str, Any], name: str) -> bool | None:
    value = values.get(name)
    if value in (None, ""):
        return None
    if value not in (True, False, "true", "false"):
        raise InputError("api.not_a_flag", field=name)
    return value in (True, "true")
