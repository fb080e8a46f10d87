"""A saved mail, as .eml or as Outlook's .msg: its text and its attachments."""

import io
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from portquake.errors import InputError
from portquake.readers.text import decode
from portquake.records import JST

COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
HEAD_BYTES = 16_384

_FIRST_LINE = re.compile(rb"(?:\xef\xbb\xbf)?(?:From \S+ .*\n)?[A-Za-z][\w-]*: ")
_TRANSPORT = re.compile(rb"^(?:mime-version|content-type|received|message-id|return-path):", re.I | re.M)
_LAYOUT = re.compile(r"<(?:table|s|strike|del|sup)\b|line-through", re.IGNORECASE)
_NO_DATA = (".p7s", ".asc", ".vcf", ".ics", ".png", ".jpg", ".jpeg", ".gif", ".bmp")

# Outlook's properties, by the numbers that name their streams.
_SUBJECT, _BODY, _HTML, _LONG_NAME, _SHORT_NAME, _CONTENT = "0037", "1000", "1013", "3707", "3704", "3701"
_SUBMIT_TIME = bytes.fromhex("40003900")


@dataclass(frozen=True)
class Mail:
    """``texts`` are its own body and those of the mails that it forwards, each plain or HTML."""

    subject: str
    sent: datetime | None
    texts: tuple[str, ...]
    attachments: tuple[tuple[str, bytes], ...]

    @property
    def heading(self) -> list[str]:
        """Return the header's lines that bear on what the mail says."""
        sent = [f"Sent: {self.sent.astimezone(JST):%Y-%m-%d %H:%M:%S}"] if self.sent else []
        return [*sent, f"Subject: {self.subject}"] if self.subject else sent


def may_be_mail(head: bytes) -> bool:
    return head.startswith(COMPOUND_FILE) or bool(_FIRST_LINE.match(head))


def read_mail(data: bytes) -> Mail | None:
    """Return the mail that a file is, if it is one. Text that was pasted from a mail is not."""
    if data.startswith(COMPOUND_FILE):
        return _outlook(data)
    header = re.split(rb"\r?\n\r?\n", data[:HEAD_BYTES], maxsplit=1)[0]
    if not _FIRST_LINE.match(header) or not _TRANSPORT.search(header):
        return None
    # Imported here because `portquake psi` must start quickly.
    from email import message_from_bytes, policy

    try:
        return _internet(message_from_bytes(data.removeprefix(b"\xef\xbb\xbf"), policy=policy.default))
    except InputError:
        raise
    except Exception:  # noqa: BLE001 - the parser of headers fails in many ways on broken ones
        raise InputError("read.bad_mail") from None


def _internet(message: Any) -> Mail:
    texts: list[str] = []
    attachments: list[tuple[str, bytes]] = []

    def take(part: Any) -> None:
        if part.get_content_type() == "multipart/alternative" and part.is_multipart():
            page, plain = (part.get_body((kind,)) for kind in ("html", "plain"))
            # The plain copy loses a table's columns, and what was struck through.
            body = page if page is not None and (plain is None or _LAYOUT.search(_body(page))) else plain
            others = [inner for inner in part.walk() if inner.get_filename()]
            for inner in others if body is None else [body, *others]:
                take(inner)
        elif part.is_multipart():
            for inner in part.get_payload():
                take(inner)
        elif part.get_content_type() in ("text/plain", "text/html") and not part.get_filename():
            texts.append(_body(part))
        elif part.get_content_maintype() != "image":
            attachments.append((part.get_filename() or part.get_content_subtype(), _payload(part)))

    take(message)
    # A mail that stops short has lost rows, or the last digits of one.
    if any("Boundary" in type(defect).__name__ for part in message.walk() for defect in part.defects):
        raise InputError("read.bad_mail")
    sent = getattr(message["date"], "datetime", None)
    sent = sent and sent.replace(tzinfo=sent.tzinfo or UTC)
    return Mail(str(message["subject"] or ""), sent, tuple(texts), _with_data(attachments))


def _payload(part: Any) -> bytes:
    content: bytes = part.get_payload(decode=True) or b""
    if any("Base64" in type(defect).__name__ for defect in part.defects):
        raise InputError("read.bad_mail")
    return content


def _body(part: Any) -> str:
    text = _decoded(_payload(part), part.get_content_charset() or "")
    if part.get_param("format", "").lower() == "flowed":
        text = re.sub(
            r"(?<!^--) \n", "" if part.get_param("delsp", "").lower() == "yes" else " ", text, flags=re.M
        )
    return f"<html>{text}" if part.get_content_subtype() == "html" else text


def _decoded(content: bytes, charset: str = "") -> str:
    """Mail programs often name a narrower character set than they use, so the bytes are asked too."""
    with suppress(LookupError, UnicodeError):
        if charset not in ("", "us-ascii"):
            return content.decode(charset).replace("\r\n", "\n")
    with suppress(InputError):
        return decode(content)
    # Such as ① in ISO-2022-JP. What is lost leaves a mark, which no number is read across.
    return content.decode("iso2022_jp_ext" if b"\x1b$" in content else "utf-8", "replace").replace(
        "\r\n", "\n"
    )


def _outlook(data: bytes) -> Mail | None:
    import olefile

    try:
        with olefile.OleFileIO(io.BytesIO(data)) as file:
            paths = file.listdir()
            if not any(path[-1].startswith("__substg1.0_") for path in paths):
                return None
            if sum(file.get_size(path) for path in paths) > len(data):
                raise InputError("read.bad_mail")
            streams = {tuple(path): file.openstream(path).read() for path in paths}
            if any(len(content) < file.get_size(list(path)) for path, content in streams.items()):
                raise InputError("read.bad_mail")
    except Exception:  # noqa: BLE001 - olefile raises whatever its unpacking of the bytes does
        if "__substg1.0_".encode("utf-16-le") in data:
            raise InputError("read.bad_mail") from None
        return None

    def text(folder: tuple[str, ...], number: str) -> str:
        wide, narrow, raw = (
            streams.get((*folder, f"__substg1.0_{number}{kind}"), b"") for kind in ("001F", "001E", "0102")
        )
        return (
            (wide.decode("utf-16-le", "replace") or _decoded(narrow or raw))
            .rstrip("\0")
            .replace("\r\n", "\n")
        )

    texts, attachments = [], []
    for folder in dict.fromkeys(path[:-1] for path in streams):
        if (content := streams.get((*folder, f"__substg1.0_{_CONTENT}0102"))) is not None:
            attachments.append((text(folder, _LONG_NAME) or text(folder, _SHORT_NAME), content))
        elif not folder or folder[-1] == f"__substg1.0_{_CONTENT}000D":
            page, plain = text(folder, _HTML), text(folder, _BODY)
            texts.append(f"<html>{page}" if _LAYOUT.search(page) or (page and not plain) else plain)
    if not any(texts) and not attachments:
        raise InputError("read.bad_mail")
    sent = _submit_time(streams.get(("__properties_version1.0",), b""))
    return Mail(text((), _SUBJECT), sent, tuple(texts), _with_data(attachments))


def _submit_time(properties: bytes) -> datetime | None:
    """After a header of 32 bytes, a property takes 16: its tag, some flags, and 100 ns steps since 1601."""
    for at in range(32, len(properties) - 15, 16):
        if properties.startswith(_SUBMIT_TIME, at):
            with suppress(OverflowError):
                steps = int.from_bytes(properties[at + 8 : at + 16], "little")
                return datetime(1601, 1, 1, tzinfo=UTC) + timedelta(microseconds=steps // 10)
    return None


def _with_data(attachments: list[tuple[str, bytes]]) -> tuple[tuple[str, bytes], ...]:
    """Leave out logos, cards and signatures."""
    return tuple((name, content) for name, content in attachments if not name.lower().endswith(_NO_DATA))
