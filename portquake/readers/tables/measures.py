"""Which unit a number is in, of all that its cell, its row, its heading and the notes may name."""

import re
from functools import lru_cache
from typing import TYPE_CHECKING

from portquake.errors import InputError
from portquake.readers.tables.remarks import Remark, remark_of
from portquake.readers.tables.schema import Schema, split_label
from portquake.readers.units import Dimension, Mention, looks_like_unit, parse

if TYPE_CHECKING:
    from portquake.readers.tables.row import Row

_IN_NAME = re.compile(r"(?:[_ ](k?m)|(gal))$")
_SCALED = re.compile(r"[十百千万]|teu")


def factor_of(row: "Row", field: str, own: Remark) -> float:
    """Return what takes a cell to its field's unit. A cell's own unit wins; otherwise all must agree."""
    schema = row.table.schema
    units = schema.columns[field].units
    if own.units and units is None and _is_as_headed(row.table.label(field), own):
        return 1.0
    if own.units:
        return _one({_factor(schema, field, mention.text) for mention in own.units}, field)
    if units is None:
        return 1.0
    # The column of units is about the table's main figure, unless it plainly holds this one's.
    if (words := row.text("unit")) and (units(words) or field in schema.required[0]):
        return _factor(schema, field, words)
    return _stated(schema, field, row.table.label(field), row.scope.units)


@lru_cache(maxsize=256)
def _stated(schema: Schema, field: str, label: str, noted: tuple[tuple[Mention, str], ...]) -> float:
    column = schema.columns[field]
    headed = {_factor(schema, field, words) for words in _units_in_heading(schema, field, label)}
    factors = set()
    for mention, text in noted:
        if not _may_be_about(schema, field, text):
            continue
        if mention.unit is None and column.is_shaking and not headed:
            raise InputError("table.unknown_unit", field=field, unit=mention.text)
        # A title may name a distance or a velocity in passing.
        in_passing = mention.unit and mention.unit.dimension in (Dimension.LENGTH, Dimension.VELOCITY)
        if (
            column.units
            and (mention.is_declared or not in_passing)
            and (factor := column.units(mention.text))
        ):
            factors.add(factor)
    return _one(headed if headed and headed <= factors else headed | factors or {1.0}, field)


def _units_in_heading(schema: Schema, field: str, label: str) -> list[str]:
    aside, units = split_label(label)[1], schema.columns[field].units
    if units and units(aside[1:-1]):
        return [aside[1:-1]]
    found = [mention.text for mention in remark_of(aside).units]
    if not found and (looks_like_unit(aside[1:-1]) or _SCALED.search(aside)):
        return [aside[1:-1]]
    named = _IN_NAME.search(label.lower())
    return found or ([named[1] or named[2]] if named else [])


def _is_as_headed(label: str, own: Remark) -> bool:
    """Say whether a cell only repeats the unit in its heading, as "0.5 m" does under displacement_m."""
    return bool(re.search(rf"[_ (]{re.escape(own.units[0].text)}\)?$", label.lower()))


def _may_be_about(schema: Schema, field: str, text: str) -> bool:
    """Say whether a note's unit may be this field's: "加速度の単位" is no word on PSI."""
    before = re.findall(r"([^\s:,、()※]+?)の?(?:単位| units?\b)", text)
    named = schema.candidates(before)
    return not named or any(schema.columns[name].units is schema.columns[field].units for name in named)


def _factor(schema: Schema, field: str, words: str) -> float:
    units = schema.columns[field].units
    if factor := units and units(words):
        return factor
    raise InputError("table.other_unit" if parse(words) else "table.unknown_unit", field=field, unit=words)


def _one(factors: set[float], field: str) -> float:
    if len(factors) > 1:
        raise InputError("table.two_units", field=field)
    return next(iter(factors))
