"""When a notice is due, and how it is sent."""

from contextlib import closing
from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from sqlalchemy import update

from portquake.errors import InputError
from portquake.journal.briefing import fold_notices
from portquake.journal.data import Uploaded
from portquake.journal.inspections import VisitSet
from portquake.records import JST
from portquake.service.briefing.drills import drill_from_event
from portquake.service.briefing.mail import MailServer
from portquake.service.briefing.notices import Notifier, set_recipients
from portquake.service.situation.closing import close_event, settle_all
from portquake.service.workspace import Workspace
from portquake.store import tables
from portquake.store.facts import dump
from tests import telegram_files as jma
from tests.helpers import PORTS, upload
from tests.night import AFTERSHOCK, KANAZAWA, MAIN, NEXT_DAY, NIIGATA, WAJIMA

# A tsunami from Chile shakes no port.
FAR = {"coordinate": "-36.1-072.6-10000/", "magnitude": 8.6}


def test_first_results_and_changes_of_class_are_mailed_and_nothing_else(workspace, event, inbox, tick):
    # No other port lies within 80 km of Abashiri, or of Nakanoshima (P46-32).
    tick()
    upload(workspace, event, {"1": "port,psi\nAbashiri,30\n"})
    tick(0)
    assert inbox.mails == []
    for files in ({}, {"2": "port,psi\nAbashiri,40\nP46-32,1\n"}, {"3": "port,psi\nAbashiri,60\n"}, {}):
        upload(workspace, event, files)
        tick()
    assert inbox.subjects == ["Test: 1 port to inspect", "Test: a port has changed class"]
    assert "Abashiri: Inspect promptly → Inspect at once" in inbox.bodies[1]


def test_no_port_affected_is_mailed_too_but_old_events_are_not(workspace, event, inbox, tick):
    upload(workspace, event, {"1": "port,psi\nWakkanai,2\n"})
    Notifier(workspace, MailServer.configured()).tick(datetime.now(JST) + timedelta(days=2))
    assert inbox.mails == []
    tick()
    assert inbox.subjects == ["Test: no port to inspect"]
    assert (
        f"no data for {len(PORTS) - len(workspace.view(event).assessment.ranked)} ports: unknown"
        in inbox.bodies[0]
    )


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
    assert inbox.bodies[0].rstrip().endswith("訓練 / DRILL")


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


def test_a_550_is_shown_and_not_retried(workspace, night, inbox, tick):
    watcher = Notifier(workspace, MailServer.configured())
    inbox.refused, inbox.refusal = {"b@example.jp"}, "550 No such user"
    night.shock(MAIN, JPKNZ=30)
    assert watcher.problem == ""
    for seconds in (10, 400, 800):
        tick(seconds)
    assert ([to for to, _ in inbox.mails], inbox.asked) == ([["a@example.jp"]], 2)
    assert watcher.problem == "b@example.jp: 550 No such user"
    set_recipients(workspace.database, "a@example.jp", "en")
    assert watcher.problem == ""


@pytest.mark.parametrize(("reply", "mails"), [("550 Not wanted", 0), ("421 Closing", 1)])
def test_a_message_that_was_not_accepted_is_retried_unless_for_good(
    workspace, night, inbox, tick, reply, mails
):
    watcher = Notifier(workspace, MailServer.configured())
    inbox.data_reply = reply
    night.shock(MAIN, JPKNZ=30)
    tick()
    assert reply in watcher.problem
    inbox.data_reply = "250 OK"
    tick(400)
    assert (len(inbox.mails), watcher.problem == "") == (mails, bool(mails))


def test_a_421_after_acceptance_sends_nothing_again(workspace, night, inbox, tick):
    inbox.farewell = "421 Closing"
    night.shock(MAIN, JPKNZ=30)
    tick()
    tick(400)
    assert (len(inbox.mails), Notifier(workspace, MailServer.configured()).problem) == (1, "")


def test_every_escalation_is_mailed(night, inbox, tick):
    main = night.shock(MAIN, JPKNZ=64, JPWJM=70, JPKIJ=2)
    night.clear(main, KANAZAWA)
    night.report(main, WAJIMA, confirmed=True)
    tick()
    steps = [
        (lambda: night.report(main, WAJIMA, berth="A", usable=False), "Wajima: Damage confirmed → Damage confirmed: respond"),
        (lambda: night.send(f"port,psi\n{NIIGATA},lots\nJPWKJ,1\n", main), "Niigata: No emergency inspection → Confirm before ruling out"),
        (lambda: night.shock(NEXT_DAY, JPKNZ=40), "Kanazawa: Inspected, no damage → Shaken again: inspect again"),
    ]  # fmt: skip
    for count, (step, words) in enumerate(steps, 2):
        step()
        tick()
        assert (len(inbox.mails), words in inbox.bodies[-1]) == (count, True), inbox.bodies[-1]


def test_a_small_aftershock_calms_no_mail(night, inbox, tick):
    night.shock(MAIN, JPKNZ=64)
    night.shock(AFTERSHOCK, JPKNZ=2)
    tick()
    (body,) = inbox.bodies
    assert "Kanazawa: Inspect at once" in body


def test_the_first_notice_comes_from_telegrams_alone_with_its_map_and_once_from_two_servers(
    workspace, night, inbox, tick
):
    night.send({"a.xml": jma.vxse51()})
    other = Notifier(workspace, MailServer.configured())
    other.tick()
    tick()
    other.tick(datetime.now(JST) + timedelta(seconds=20))
    ((_, mail),) = inbox.mails
    (picture,) = mail.iter_attachments()
    assert picture.get_content().startswith(b"\x89PNG")
    assert "Check with JMA before anyone goes" in inbox.bodies[0]


def test_a_hold_is_mailed_as_it_begins_rises_and_lifts_with_no_shaking(workspace, night, inbox, tick):
    for index, kind in enumerate(("62", "62>62", "62>51", "51>50")):
        night.send({f"{index}.xml": jma.vtse41({"360": kind}, after_s=170 + 600 * index, **FAR)})
        settle_all(workspace)
        tick(0)
    tick()
    assert [
        subject.rpartition(", ")[2].partition(": ")[2].partition(" / ")[0] for subject in inbox.subjects
    ] == [
        "Tsunami Advisory: stay off the quays",
        "Tsunami Warning: stay off the quays",
        "tsunami warning or advisory lifted",
    ]
    assert all(words in inbox.bodies[1] for words in ("1/1 12:22", "12:20", "3 m"))


def test_teams_at_held_ports_are_listed_and_a_lifting_says_who_can_go(workspace, night, inbox, tick):
    main = night.shock(MAIN, JPWJM=70, JPKIJ=90)
    workspace.database.record(main, VisitSet(WAJIMA, "under_way", "Team A"))
    night.send({"a.xml": jma.vtse41({"360": "51", "340": "51"}, **FAR)})
    tick(0)
    assert "Wajima: Team A (Under way) / Tsunami Warning" in inbox.bodies[0]
    assert "1. Niigata: Tsunami Warning: stay off the quays (JMA" in inbox.bodies[0]
    night.send({"b.xml": jma.vtse41({"360": "51>50", "340": "51>51"}, after_s=4000, **FAR)})
    tick(0)
    can_go = inbox.bodies[1].partition("inspected now, in this order")[2].partition("\n\n")[0]
    assert ("Wajima" in can_go, "Niigata" in can_go, "some areas only" in inbox.subjects[1]) == (
        True,
        False,
        True,
    )


def test_a_lifting_is_mailed_after_its_earthquake_was_closed_and_never_overtakes(
    workspace, night, inbox, tick
):
    inbox.refused = {"a@example.jp", "b@example.jp"}
    event = night.send({"a.xml": jma.vtse41({"360": "51"}, **FAR)})["filed"][0]["event"]
    tick()
    close_event(workspace, event)
    night.send({"b.xml": jma.vtse41({"360": "51>50"}, after_s=4000, **FAR)})
    settle_all(workspace)
    inbox.refused = set()
    tick(11)
    tick(400)
    assert ["lifted" in subject for subject in inbox.subjects] == [False, True]


def test_small_earthquakes_and_jmas_drills_disturb_nobody(night, inbox, tick):
    night.send({"a.xml": jma.vxse53([("391", "1720100", "金沢市西念", "1")], magnitude=3.1)})
    tick()
    drill = {"status": "訓練", "event_id": "20300102120000"}
    night.send({"b.xml": jma.vxse53(**drill), "c.xml": jma.vtse41({"360": "52"}, **drill)})
    tick()
    assert inbox.mails == []


@pytest.mark.parametrize(("kind", "mails"), [("51>50", 0), ("51", 1)])
def test_old_news_alerts_only_while_a_warning_stands(workspace, night, inbox, tick, kind, mails):
    event = night.send({"a.xml": jma.vxse53(), "b.xml": jma.vtse41({"360": kind})})["filed"][0]["event"]
    with workspace.database.write() as journal:
        for entry in journal.of_all_events(Uploaded):
            if entry.event_id == event:
                row = update(tables.entries).where(tables.entries.c.revision == entry.revision)
                journal.connection.execute(row.values(data=dump(replace(entry.fact, is_old=True))))
    with closing(Workspace(workspace.folder)) as restarted:
        Notifier(restarted, MailServer.configured()).tick(datetime.now(JST) + timedelta(seconds=10))
    assert len(inbox.mails) == mails


@pytest.mark.parametrize("has_company", [False, True])
def test_a_cancellation_sends_one_correction(workspace, night, inbox, tick, has_company):
    if has_company:
        night.shock(MAIN, JPWKJ=30)
    night.send({"a.xml": jma.vxse51()})
    tick()
    night.send({"b.xml": jma.vxse51(info_type="取消", after_s=200)})
    for _ in range(2):
        tick()
        settle_all(workspace)
    Notifier(workspace, MailServer.configured()).tick(datetime.now(JST) + timedelta(seconds=20))
    assert ["correction" in subject for subject in inbox.subjects] == [False, True]
    assert "JMA has cancelled" in inbox.bodies[1]
