"""The mail server that the user has configured, if any."""

import os
import re
import smtplib
import ssl
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from email.message import EmailMessage
from email.utils import formatdate
from urllib.parse import unquote, urlsplit

from portquake.errors import InputError

_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
_ADDRESS = re.compile(r"[A-Za-z0-9.!#$%&'*+/=?^_`{|}~-]+@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*")
_TIMEOUT_S = 10
_MOST_RECIPIENTS = 200
_LONGEST_ERROR = 300


def addresses(text: str) -> list[str]:
    found = list(dict.fromkeys(filter(None, re.split(r"[\s,;、]+", text))))
    for address in found:
        if not _ADDRESS.fullmatch(address):
            raise InputError("briefing.bad_address", address=address)
    if len(found) > _MOST_RECIPIENTS:
        raise InputError("briefing.too_many_addresses", limit=_MOST_RECIPIENTS)
    return found


@dataclass(frozen=True)
class Delivery:
    """Who did not get a mail: those ``waiting`` may on another try, and those ``refused`` never will."""

    waiting: tuple[str, ...] = ()
    refused: tuple[str, ...] = ()
    error: str = ""


def _undelivered(missed: Sequence[str], replies: Mapping[str, tuple[int, bytes]]) -> Delivery:
    # 530 to 539 ask for a sign-in, which can be put right, and say nothing against the mail.
    refused = [to for to, (code, _) in replies.items() if code >= 500 and code // 10 != 53]
    reasons = (f"{to}: {code} {words.decode(errors='replace')}" for to, (code, words) in replies.items())
    waiting = tuple(to for to in missed if to not in refused)
    return Delivery(waiting, tuple(refused), "; ".join(reasons)[:_LONGEST_ERROR])


@dataclass(frozen=True)
class MailServer:
    scheme: str
    host: str
    port: int
    sender: str
    user: str = ""
    password: str = field(default="", repr=False)

    @classmethod
    def configured(cls) -> "MailServer | None":
        """Read ``PORTQUAKE_SMTP_URL`` and ``PORTQUAKE_MAIL_FROM``."""
        if not os.environ.get("PORTQUAKE_SMTP_URL"):
            return None
        senders = addresses(os.environ.get("PORTQUAKE_MAIL_FROM", ""))
        try:
            url = urlsplit(os.environ["PORTQUAKE_SMTP_URL"])
            port = url.port or _PORTS[url.scheme]
        except (KeyError, ValueError):
            raise InputError("briefing.bad_smtp") from None
        # A password never goes over an open line.
        if (
            url.scheme not in _PORTS
            or not url.hostname
            or len(senders) != 1
            or (url.username and url.scheme == "smtp")
        ):
            raise InputError("briefing.bad_smtp")
        return cls(
            url.scheme,
            url.hostname,
            port,
            senders[0],
            unquote(url.username or ""),
            unquote(url.password or ""),
        )

    def send(
        self, recipients: Sequence[str], subject: str, body: str, message_id: str, map_png: bytes = b""
    ) -> Delivery:
        """Send a mail, and return who did not get it."""
        message = EmailMessage()
        # A line break would start another header, and "=?" an encoded word that can hold one.
        message["Subject"] = " ".join(subject.split()).replace("=?", "= ?")
        message["From"], message["To"] = self.sender, ", ".join(recipients)
        message["Date"], message["Message-ID"] = (
            formatdate(),
            f"<{message_id}@{self.sender.partition('@')[2]}>",
        )
        message.set_content(body, cte="base64")
        if map_png:
            message.add_attachment(map_png, maintype="image", subtype="png", filename="map.png")
        try:
            replies = self._hand_over(message)
        except smtplib.SMTPRecipientsRefused as failure:
            return _undelivered(recipients, failure.recipients)
        except (smtplib.SMTPSenderRefused, smtplib.SMTPDataError) as failure:
            words = failure.smtp_error
            reply = failure.smtp_code, words.encode() if isinstance(words, str) else words
            return _undelivered(recipients, dict.fromkeys(recipients, reply))
        except OSError as failure:
            return Delivery(tuple(recipients), (), str(failure)[:_LONGEST_ERROR] or type(failure).__name__)
        return _undelivered(list(replies), replies)

    def _hand_over(self, message: EmailMessage) -> Mapping[str, tuple[int, bytes]]:
        with closing(self._connect()) as connection:
            if self.scheme == "smtp+starttls":
                connection.starttls(context=ssl.create_default_context())
            if self.user:
                connection.login(self.user, self.password)
            replies = connection.send_message(message)
            # The server has the mail now, however it takes its leave.
            with suppress(OSError):
                connection.quit()
            return replies

    def _connect(self) -> smtplib.SMTP:
        # Left to itself, smtplib asks DNS for this machine's name, which hangs when the network is down.
        name = self.sender.partition("@")[2]
        if self.scheme == "smtps":
            return smtplib.SMTP_SSL(
                self.host, self.port, name, timeout=_TIMEOUT_S, context=ssl.create_default_context()
            )
        return smtplib.SMTP(self.host, self.port, name, timeout=_TIMEOUT_S)
