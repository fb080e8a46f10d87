"""A mail server that the tests run on loopback."""

import email
import email.policy
import socket
from datetime import datetime, timedelta

import pytest
from aiosmtpd.controller import Controller

from portquake.records import JST
from portquake.service.briefing.mail import MailServer
from portquake.service.briefing.notices import Notifier, set_recipients


class Inbox:
    def __init__(self):
        self.mails, self.refused, self.asked = [], set(), 0
        self.refusal, self.data_reply, self.farewell = "450 Try later", "250 OK", "221 Bye"

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        self.asked += 1
        if address in self.refused:
            return self.refusal
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if self.data_reply != "250 OK":
            return self.data_reply
        self.mails.append(
            (envelope.rcpt_tos, email.message_from_bytes(envelope.content, policy=email.policy.default))
        )
        return "250 OK"

    async def handle_QUIT(self, server, session, envelope):  # noqa: N802
        return self.farewell

    @property
    def bodies(self):
        return [mail.get_body().get_content() for _, mail in self.mails]

    @property
    def subjects(self):
        return [mail["Subject"] for _, mail in self.mails]


@pytest.fixture
def inbox(monkeypatch, workspace):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    controller = Controller(handler := Inbox(), "127.0.0.1", port, server_hostname="localhost")
    controller.start()
    monkeypatch.setenv("PORTQUAKE_SMTP_URL", f"smtp://127.0.0.1:{port}")
    monkeypatch.setenv("PORTQUAKE_MAIL_FROM", "portquake@example.jp")
    set_recipients(workspace.database, "a@example.jp, b@example.jp", "en")
    yield handler
    controller.stop()


@pytest.fixture
def tick(workspace, inbox):
    notifier = Notifier(workspace, MailServer.configured())
    return lambda seconds=10: notifier.tick(datetime.now(JST) + timedelta(seconds=seconds))
