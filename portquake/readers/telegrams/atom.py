"""The Atom feed in which JMA lists its telegrams."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from urllib.parse import urljoin, urlsplit
from xml.etree.ElementTree import Element

from portquake.errors import InputError
from portquake.jma.telegram import TYPES, TelegramType
from portquake.readers.telegrams.document import parse_xml, text, time
from portquake.readers.telegrams.reader import type_titled

_TYPE_CODE = re.compile(r"(?<![A-Z])[A-Z]{4}\d\d(?!\d)")


@dataclass(frozen=True)
class Entry:
    """A telegram on offer. ``key`` is its address on the server, and ``name`` a name for its file."""

    key: str
    name: str
    url: str
    type: TelegramType
    sent: datetime | None


@dataclass(frozen=True)
class Listing:
    """The entries of the types that we use, and the stretch of time that the feed covers with all types."""

    entries: tuple[Entry, ...] = ()
    oldest: datetime | None = None
    updated: datetime | None = None


def parse_feed(data: bytes, url: str) -> Listing:
    try:
        feed = parse_xml(data)
        entries = [_entry(element, url) for element in feed.iterfind("entry")]
    except (InputError, ValueError):
        raise InputError("feed.not_a_feed") from None
    if feed.tag != "feed":
        raise InputError("feed.not_a_feed")
    times = [sent for element in feed.iterfind("entry") if (sent := _updated(element))]
    updated = max(filter(None, (_updated(feed), *times)), default=None)
    return Listing(tuple(filter(None, entries)), min(times, default=None), updated)


def _entry(element: Element, feed_url: str) -> Entry | None:
    links = [link for link in element.iterfind("link") if link.get("rel", "alternate") == "alternate"]
    url = urljoin(feed_url, (links[0].get("href", "").strip() if links else "") or text(element, "id"))
    parts = urlsplit(url)
    name = parts.path.rpartition("/")[2]
    code = _TYPE_CODE.search(name)
    if code:
        kind = next((each for each in TYPES if each == code[0]), None)
    else:
        kind = type_titled(text(element, "title"))
    key = f"{parts.path}?{parts.query}" if parts.query else parts.path
    return Entry(key, name, url, kind, _updated(element)) if kind else None


def _updated(element: Element) -> datetime | None:
    with suppress(InputError):
        return time(element, "updated")
    return None
