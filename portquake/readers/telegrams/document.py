"""From bytes to XML elements, and the values in them."""

import re
from datetime import datetime
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers.expat import ExpatError

from portquake import limits
from portquake.errors import InputError
from portquake.readers.text import decode
from portquake.records import JST

# One with every station in Japan is under 1 MB.
TELEGRAM_BYTES = 8 * limits.MB

_BEFORE_THE_XML = b"\xef\xbb\xbf\xff\xfe \t\r\n"
_REPORT = re.compile(rb"xml\.kishou\.go\.jp/jmaxml1|<(!DOCTYPE\s+)?(\w+:)?Report[\s>\[]")
_DECLARATION = re.compile(r"\A[\s\ufeff]*(<\?xml[^>]*\?>)?")


def recognises(head: bytes) -> bool:
    """Say whether a file begins as JMAXML does, whatever its type and its encoding."""
    # Without its zero bytes, the markup of UTF-16 and UTF-32 is ASCII.
    markup = head.replace(b"\0", b"").lstrip(_BEFORE_THE_XML)
    return markup.startswith(b"<") and bool(_REPORT.search(markup))


def parse_xml(data: bytes) -> Element:
    """Return a document's root, with the namespaces dropped from the tags. A DOCTYPE is refused."""
    from defusedxml import DefusedXmlException  # type: ignore[import-untyped, unused-ignore]
    from defusedxml.ElementTree import DefusedXMLParser  # type: ignore[import-untyped, unused-ignore]

    try:
        # An editor that saves in another encoding leaves the declaration as it was.
        xml = _DECLARATION.sub("", decode(data), count=1)
    except InputError:
        raise InputError("telegram.not_text") from None
    builder = TreeBuilder()
    parser = DefusedXMLParser(forbid_dtd=True).parser
    # The guards stay, but elements go straight to the builder, which is three times as fast.
    parser.ordered_attributes = False
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(xml, True)
    except DefusedXmlException:
        raise InputError("telegram.doctype") from None
    except ExpatError as error:
        raise InputError("telegram.damaged", line=error.lineno) from None
    root = builder.close()
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()[: limits.TEXT_LENGTH]


def required(element: Element, path: str) -> str:
    if found := text(element, path):
        return found
    raise InputError("telegram.missing", element=f"{element.tag}/{path}")


def bad_value(element: Element, path: str) -> InputError:
    return InputError("telegram.bad_value", element=f"{element.tag}/{path}", value=text(element, path))


def time(element: Element, path: str) -> datetime:
    try:
        found = datetime.fromisoformat(required(element, path))
    except ValueError:
        raise bad_value(element, path) from None
    # JMA writes some times in UTC and others in JST, so one without its zone could be either.
    if found.tzinfo is None or not 1900 <= found.year <= 2200:
        raise bad_value(element, path)
    return found.astimezone(JST)


def optional_time(element: Element, path: str) -> datetime | None:
    return time(element, path) if text(element, path) else None
