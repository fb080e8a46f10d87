"""Against a mail server that the tests run on loopback."""

import email
import email.policy
import socket
from datetime import datetime, timedelta

import pytest
from aiosmtpd.controller import Controller

from portquake.errors import InputError
from portquake.journal.briefing import fold_notices
from portquake.records import JST
from portquake.service.briefing.drills import drill_from_event
from portquake.service.briefing.mail import MailServer
from portquake.service.briefing.notices import Notifier, set_recipients
from tests.helpers import upload


class Inbox:
    def __init__(self):
        self.mails, self.refused = [], set()

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address in self.refused:
            return "450 Try later"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.mails.append(
            (envelope.rcpt_tos, email.message_from_bytes(envelope.content, policy=email.policy.default))
        )
        return "250 OK"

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


def test_first_results_and_changes_of_class_are_mailed_and_nothing_else(workspace, event, inbox, tick):
    tick()
    upload(workspace, event, {"1": "port,psi\nWakkanai,30\n"})
    tick(0)
    assert inbox.mails == []
    for files in ({}, {"2": "port,psi\nWakkanai,40\nIshigaki,1\n"}, {"3": "port,psi\nWakkanai,60\n"}, {}):
        upload(workspace, event, files)
        tick()
    assert inbox.subjects == ["Test: 1 port affected", "Test: a port has changed class"]
    assert "Wakkanai: Inspect promptly → Inspect at once" in inbox.mails[1][1].get_content()


def test_no_port_affected_is_mailed_too_but_old_events_are_not(workspace, event, inbox, tick):
    upload(workspace, event, {"1": "port,psi\nWakkanai,2\n"})
    Notifier(workspace, MailServer.configured()).tick(datetime.now(JST) + timedelta(days=2))
    assert inbox.mails == []
    tick()
    assert inbox.subjects == ["Test: no port affected"]
    assert "no data for 130 ports: unknown, not safe" in inbox.mails[0][1].get_content()


def test_a_failure_is_recorded_and_retried_for_those_who_lack_the_mail(workspace, event, inbox, tick):
    upload(workspace, event, {"1": "port,psi\nWakkanai,30\n"})
    inbox.refused = {"a@example.jp", "b@example.jp"}
    tick()
    assert "Try later" in fold_notices(workspace.view(event).entries)[0].error
    inbox.refused = {"b@example.jp"}
    tick(11)
    assert inbox.mails == []
    tick(25)
    inbox.refused = set()
    Notifier(workspace, MailServer.configured()).tick()
    assert [to for to, _ in inbox.mails] == [["a@example.jp"], ["b@example.jp"]]
    assert fold_notices(workspace.view(event).entries)[0].waiting == []


def test_a_drills_mail_says_so(workspace, inbox, tick):
    drill_from_event(workspace, "1995-kobe", 0)
    tick()
    assert inbox.subjects[0].startswith("[訓練 / DRILL] 1995 Kobe")
    assert inbox.mails[0][1].get_content().rstrip().endswith("訓練 / DRILL")


@pytest.mark.parametrize(
    "subject", ["x\r\nBcc: other@example.jp", "=?utf-8?q?x=0D=0ABcc:_other@example.jp?="]
)
def test_text_cannot_become_a_header(inbox, subject):
    MailServer.configured().send(["a@example.jp"], subject, "body", "1")
    ((to, mail),) = inbox.mails
    assert (to, mail["Bcc"], "other@example.jp" in mail["Subject"]) == (["a@example.jp"], None, True)


def test_bad_settings_are_named(workspace, monkeypatch):
    assert MailServer.configured() is None
    with pytest.raises(InputError, match="not a mail address"):
        set_recipients(workspace.database, "a@example.jp\nnobody", "ja")
    monkeypatch.setenv("PORTQUAKE_MAIL_FROM", "portquake@example.jp")
    for url in ("127.0.0.1", "smtp://user:secret@127.0.0.1", "smtp://127.0.0.1:port"):
        monkeypatch.setenv("PORTQUAKE_SMTP_URL", url)
        with pytest.raises(InputError, match="PORTQUAKE_SMTP_URL"):
            MailServer.configured()
