"""From a journal's facts to stored JSON and back, by their fields' types."""

import importlib
import pkgutil
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from datetime import datetime
from functools import cache
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from portquake import journal
from portquake.journal.entry import Fact, Revision
from portquake.ports.register import Port
from portquake.records import Origin, Rejection
from portquake.store import codec
from portquake.store.codec import Json

Convert = Callable[[Any], Any]

# The values that are not stored field by field.
_WRITTEN_OUT: dict[Any, tuple[Convert, Convert]] = {
    datetime: (datetime.isoformat, datetime.fromisoformat),
    Origin: (codec.dump_origin, codec.load_origin),
    Port: (codec.dump_port, codec.load_port),
    Rejection: (codec.dump_rejection, codec.load_rejection),
}


@cache
def fact_classes() -> tuple[type[Fact], ...]:
    """Return the classes that entries are made of, from every module of ``portquake.journal``."""
    for module in pkgutil.iter_modules(journal.__path__):
        importlib.import_module(f"{journal.__name__}.{module.name}")
    return tuple(_leaves(Fact))


def _leaves(family: type[Fact]) -> Iterator[type[Fact]]:
    if not family.__subclasses__():
        yield family
    for member in family.__subclasses__():
        yield from _leaves(member)


def dump(value: Any) -> Any:
    if type(value) in _WRITTEN_OUT:
        return _WRITTEN_OUT[type(value)][0](value)
    if is_dataclass(value):
        return {field.name: dump(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Mapping):
        return {key: dump(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [dump(item) for item in value]
    return value


def dump_lean(value: Any) -> Any:
    """Leave out the fields that have their defaults, which must then never change."""
    if isinstance(value, tuple):
        return [dump_lean(item) for item in value]
    if type(value) in _WRITTEN_OUT or not is_dataclass(value):
        return dump(value)
    kind: Any = type(value)
    given = ((name, getattr(value, name), default) for name, default in _defaults(kind))
    return {name: dump_lean(item) for name, item, default in given if item != default}


@cache
def _defaults(kind: Any) -> list[tuple[str, Any]]:
    return [(field.name, field.default) for field in fields(kind)]


def load_fact(kind: str, data: Json) -> Fact:
    """Classes that share a kind are told apart by the fields that one of them always leaves empty."""
    for member, empty in _classes_of(kind):
        if all(data.get(name) is None for name in empty):
            fact: Fact = loader(member)(data)
            return fact
    raise KeyError(kind)


@cache
def _classes_of(kind: str) -> list[tuple[Any, list[str]]]:
    found = [
        (member, [name for name, hint in get_type_hints(member).items() if hint is NoneType])
        for member in fact_classes()
        if member.kind == kind
    ]
    return sorted(found, key=lambda pair: -len(pair[1]))


@cache
def loader(hint: Any) -> Convert:
    """Return the function that makes a value of some type from its stored form."""
    shape, inner = get_origin(hint), get_args(hint)
    if hint in _WRITTEN_OUT:
        return _WRITTEN_OUT[hint][1]
    if isinstance(hint, type) and is_dataclass(hint):
        hints = get_type_hints(hint)
        parts = {field.name: loader(hints[field.name]) for field in fields(hint)}
        return lambda data: hint(**{name: parts[name](item) for name, item in data.items()})
    if shape in (Union, UnionType):
        (present,) = (loader(member) for member in inner if member is not NoneType)
        return lambda data: None if data is None else present(data)
    if shape is Mapping:
        each = loader(inner[1])
        return lambda data: {key: each(item) for key, item in data.items()}
    if shape is tuple and inner[-1] is Ellipsis:
        each = loader(inner[0])
        return lambda data: tuple(map(each, data))
    if shape is tuple:
        members = [loader(member) for member in inner]
        return lambda data: tuple(load(item) for load, item in zip(members, data, strict=True))
    return lambda data: data


def renumbered(fact: Fact, revisions: Mapping[int, int]) -> Fact:
    """Return a fact whose references to other entries are to their new revisions."""
    hints = get_type_hints(type(fact), include_extras=True)
    references = [name for name, hint in hints.items() if Revision in (hint, *get_args(hint))]
    changes: dict[str, Any] = {name: revisions[old] for name in references if (old := getattr(fact, name))}
    return replace(fact, **changes)
