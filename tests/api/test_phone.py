"""The inspector's page and a team's link, on a server with accounts. Every reading and telegram is invented."""

import re
import zipfile
from datetime import datetime, timedelta

import pytest

from app import _create_app
from portquake.api.access import rules_of
from portquake.api.guard import Reach
from portquake.errors import ForbiddenError, InputError
from portquake.journal.briefing import DrillPlanned
from portquake.records import JST
from portquake.service.inspections.team_links import link_of, revoke_links, secret_for
from portquake.service.situation.views import shown
from portquake.service.upkeep.event_file import export_event
from portquake.store.accounts import signing_key
from tests.night import AFTERSHOCK, KANAZAWA, MAIN, NANAO, NEXT_DAY, NIIGATA, WAJIMA
from tests.phones import TEAM, Phone, link_for, photo
from tests.telegram_files import vtse41

NOTO_COAST = "360"
DAMAGE = {"state": "", "confirmed": "true", "use": "unusable"}


@pytest.fixture
def app(workspace):
    return _create_app(workspace, Reach(is_shared=True))


@pytest.fixture
def main(night):
    return night.shock(MAIN, **{WAJIMA: 90, NANAO: 60, KANAZAWA: 40})


@pytest.fixture
def secret(workspace, main):
    link_for(workspace, main, KANAZAWA, team="B班")
    return link_for(workspace, main, WAJIMA, NANAO)


@pytest.fixture
def phone(app, secret):
    return Phone(app.test_client(), secret)


@pytest.fixture
def filed(workspace):
    return lambda key="situation": shown(workspace, key).reports


def waves(phone):
    return [(line["state"], line["heading"]["en"]) for line in phone.check().json["tsunami"]]


@pytest.mark.parametrize("lang", ["ja", "en"])
def test_all_that_a_phone_fetches_is_under_100_kb(phone, lang):
    client = phone.client
    fetched, wanted = {}, {f"/report?lang={lang}"}
    while wanted:
        address = wanted.pop()
        answer = client.get(address)
        assert answer.status_code == 200, address
        fetched[address] = answer.data
        wanted |= {
            f"/report/{name}" for name in re.findall(r"\w+\.(?:js|css)\b", answer.text)
        } - fetched.keys()
    assert len(fetched) == 7
    # The worker fetches the page in both languages.
    others = [client.get(f"/report?lang={each}").data for each in ("ja", "en")]
    assert sum(map(len, [*fetched.values(), *others, phone.check().data])) < 100_000


def test_the_page_tells_a_stranger_nothing(app, night, main):
    night.send(vtse41({NOTO_COAST: "53"}))
    address, stranger = f"/report?event={main}&port={WAJIMA}&lang=en", app.test_client()
    assert stranger.get(address).text == stranger.get("/report?event=none&lang=en").text
    assert stranger.get("/ui/report").status_code == stranger.post("/ui/report", json={}).status_code == 401
    assert "Major Tsunami Warning: stay off the quays" in night.client.get(address).text


def test_a_link_shows_its_own_ports_whatever_is_asked_for(phone):
    state = phone.check(event="2024-noto", port=KANAZAWA).json
    assert [port["code"] for port in state["ports"]] == [WAJIMA, NANAO]
    assert (state["team"], state["situation"]) == (TEAM, "situation")
    assert "Kanazawa" not in str(state)


def test_a_link_opens_no_other_route(app, secret, main):
    client, roles = app.test_client(), rules_of(app).endpoints
    headers = {"Portquake-Link": secret, "Authorization": f"Bearer {secret}"}
    assert client.get("/ui/report", headers=headers).status_code == 200
    for rule in app.url_map.iter_rules():
        if roles.get(rule.endpoint) == "anyone" or rule.rule == "/ui/report":
            continue
        path = re.sub(r"<any\((\w+).*?>", r"\1", rule.rule.replace("<event_id>", main))
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            answer = client.open(re.sub("<.*?>", "1", path), method=method, headers=headers)
            assert answer.status_code in (401, 403) or answer.location.startswith("/login?"), (method, path)
    assert client.get(f"/briefing?key={secret}").location.startswith("/login?")


def test_a_report_is_the_teams_and_says_only_what_a_phone_may(phone, night, main, filed):
    theirs = night.report(main, WAJIMA, found=1).json["id"]
    extra = {"replaces": theirs, "by": "Director", "surveyed_m": 900, "total_m": 900, "found": 0}
    assert phone.send(phone.write(WAJIMA, **extra), photo()).status_code == 201
    old, new = filed()
    assert (old.id, new.author, new.report.use, len(new.report.photos)) == (theirs, TEAM, "usable", 1)
    assert (new.report.surveyed_m, new.report.total_m) == (0, None)


@pytest.mark.parametrize("port", [KANAZAWA, NIIGATA])
def test_another_port_is_refused_and_its_photograph_is_not_kept(phone, workspace, filed, port):
    before = set(workspace.originals.digests())
    answer = phone.send(phone.write(port), photo())
    assert (answer.status_code, filed(), set(workspace.originals.digests())) == (403, [], before)
    assert TEAM in answer.json["error"]


def test_a_port_given_to_another_team_takes_only_what_was_written_before(phone, workspace, main):
    waiting = phone.write(NANAO)
    link_for(workspace, main, NANAO, team="B班")
    assert [phone.send(report).status_code for report in (phone.write(NANAO), waiting)] == [403, 201]


@pytest.mark.parametrize(
    "change", [lambda s: s[:-1], lambda s: s.partition(".")[0], lambda s: "", lambda s: s + "é"]
)
def test_a_link_that_is_cut_or_mistyped_is_refused_even_with_no_accounts(client, secret, change):
    answer = Phone(client, change(secret)).check()
    assert (answer.status_code, "incomplete" in answer.json["error"]) == (403, True)


@pytest.mark.parametrize(
    "wrong", [{"key": "1"}, {"seen": None}, {"seen": "x"}, {"use": "maybe"}, {"event": ""}, {"port": "?"}]
)
def test_bad_input_is_refused_with_a_reason(phone, filed, wrong):
    answer = phone.send(phone.write(WAJIMA) | wrong)
    assert (answer.status_code in (400, 404), bool(answer.json["error"]), filed()) == (True, True, [])


def test_a_revoked_link_is_dead_and_its_successor_sends_what_waited_once(
    phone, workspace, main, secret, filed
):
    arrived, waiting = phone.write(WAJIMA), phone.write(NANAO)
    phone.send(arrived)
    assert secret_for(workspace, "situation", TEAM) == secret
    other = Phone(phone.client, secret_for(workspace, main, "B班"))
    revoke_links(workspace, "situation", TEAM)
    assert [each.status_code for each in (phone.check(), phone.send(waiting), other.check())] == [
        403,
        403,
        200,
    ]
    renewed = Phone(phone.client, secret_for(workspace, main, TEAM))
    assert [renewed.send(report).status_code for report in (arrived, waiting)] == [201, 201]
    assert (len(filed()), phone.check().status_code) == (2, 403)
    with pytest.raises(InputError, match="no port"):
        secret_for(workspace, main, "Nobody")


def test_the_secret_is_stored_nowhere_and_no_event_file_can_make_it(phone, workspace, main, secret, tmp_path):
    phone.send(phone.write(WAJIMA))
    link_id, _, proof = secret.partition(".")
    assert not any(
        proof.encode() in path.read_bytes() for path in workspace.folder.rglob("*") if path.is_file()
    )
    export_event(workspace, main, tmp_path / "event.zip")
    with zipfile.ZipFile(tmp_path / "event.zip") as archive:
        content = b"".join(map(archive.read, archive.namelist()))
    assert b"No. 1" in content
    assert not any(word.encode() in content for word in (link_id, proof, signing_key(workspace.database)))


def test_a_retry_arrives_once_through_an_aftershock_and_a_withdrawal(phone, night, main, filed):
    report, picture = phone.write(NANAO, **DAMAGE, note="crack\nsettled"), photo()
    first = phone.send(report, picture).json
    night.shock(NEXT_DAY, **{NANAO: 150})
    assert (phone.send(report, picture).json, len(filed())) == (first, 1)
    assert phone.send(report | {"use": "usable"}).status_code == 400
    night.client.delete(f"/api/v1/events/{main}/reports/{first['id']}")
    assert (phone.send(report, picture).json, filed()) == (first, [])


@pytest.mark.parametrize("clock_jump_s", [0, 3600, -1e12])
def test_usable_from_before_an_aftershock_is_no_inspection_of_it(phone, night, workspace, clock_jump_s):
    waiting = phone.write(NANAO)
    waiting["made_s"] += clock_jump_s
    night.shock(NEXT_DAY, **{NANAO: 70})
    assert phone.send(waiting).status_code == 201
    assert night.port(NANAO)["berths_usable"] == 0
    assert shown(workspace, "situation").assessment.by_code[NANAO].inspection.current == []
    phone.send(phone.write(NANAO))
    assert night.port(NANAO)["berths_usable"] == 1


def test_it_is_none_even_if_the_aftershock_is_found_to_reach_the_port_only_later(phone, night):
    waiting = phone.write(NANAO)
    later = night.shock(AFTERSHOCK, **{NIIGATA: 1})
    phone.send(waiting)
    assert night.port(NANAO)["berths_usable"] == 1
    assert night.shock(AFTERSHOCK, **{NANAO: 70}) == later
    assert night.port(NANAO)["berths_usable"] == 0


def test_a_late_usable_does_not_undo_an_unusable_that_its_writer_never_saw(phone, night, main):
    waiting = phone.write(NANAO)
    night.report(main, NANAO, berth="No. 1", use="unusable")
    phone.send(waiting)
    assert [night.port(NANAO)[f"berths_{use}"] for use in ("usable", "unusable")] == [0, 1]


def test_a_late_report_has_the_time_of_its_writing(phone, night, workspace):
    waiting = phone.write(NANAO, use="limited")
    night.shock(NEXT_DAY, **{NANAO: 70})
    phone.send(waiting)
    (berth,) = shown(workspace, "situation").assessment.by_code[NANAO].inspection.berths
    assert (berth.standing, berth.at.timestamp()) == ("recheck", pytest.approx(waiting["made_s"], abs=0.001))


def test_a_team_can_correct_itself_with_no_signal(phone, night):
    for report in [phone.write(NANAO, use=use) for use in ("unusable", "usable")]:
        phone.send(report)
    assert [night.port(NANAO)[f"berths_{use}"] for use in ("usable", "unusable")] == [1, 0]


def test_late_bad_news_counts_over_whatever_came_meanwhile(phone, night, main):
    waiting = phone.write(NANAO, **DAMAGE)
    night.shock(NEXT_DAY, **{NANAO: 70})
    night.report(main, NANAO, berth="No. 1", use="usable")
    phone.send(waiting)
    assert (night.action(NANAO), night.port(NANAO)["berths_unusable"]) == ("respond", 1)


def test_a_report_for_a_closed_earthquake_is_kept_and_damage_opens_it_again(phone, night, main, workspace):
    calm, damage = phone.write(NANAO), phone.write(WAJIMA, **DAMAGE)
    night.client.post(f"/api/v1/events/{main}/close")
    assert phone.check().json["is_closed"]
    assert phone.send(calm).status_code == 201
    assert (len(workspace.view(main).reports), night.situation()["events"]) == (1, [])
    assert phone.send(damage).status_code == 201
    assert (night.situation()["events"], night.action(WAJIMA)) == ([main], "respond")


def test_a_port_assigned_under_an_aftershock_is_taken_after_both_have_closed(phone, night, main, workspace):
    later = night.shock(NEXT_DAY, **{NIIGATA: 80})
    link_for(workspace, later, NIIGATA)
    waiting = phone.write(NIIGATA, **DAMAGE)
    for event in (main, later):
        night.client.post(f"/api/v1/events/{event}/close")
    assert [phone.send(waiting | {"seen": seen}).status_code for seen in (-1, 1e200)] == [404, 403]
    assert (phone.send(waiting).status_code, night.action(NIIGATA)) == (201, "respond")


def test_a_link_does_not_pass_to_the_next_situation_and_lapses(phone, night, main, workspace, secret, filed):
    night.client.post(f"/api/v1/events/{main}/close")
    later = night.shock(NEXT_DAY, **{NIIGATA: 80, NANAO: 50})
    assert link_for(workspace, later, NIIGATA, NANAO) != secret
    assert [port["code"] for port in phone.check().json["ports"]] == [WAJIMA, NANAO]
    assert phone.send(phone.write(NIIGATA, event=later)).status_code == 403
    assert (phone.send(phone.write(NANAO, event=later)).status_code, filed()) == (201, [])
    with pytest.raises(ForbiddenError, match="30 days"):
        link_of(workspace, secret, datetime.now(JST) + timedelta(days=31))


def test_a_drill_and_a_real_earthquake_never_take_each_others_reports(phone, workspace, main, filed):
    drill = workspace.create_event("Drill", drill=DrillPlanned(())).id
    practice = Phone(phone.client, link_for(workspace, drill, WAJIMA))
    report = practice.write(WAJIMA, **DAMAGE)
    assert practice.check().json["is_practice"]
    assert practice.send(report | {"event": main}).status_code == phone.send(report).status_code == 403
    assert practice.send(report).status_code == 201
    assert (filed(), len(filed(drill))) == ([], 1)


def test_the_tsunami_state_is_todays_in_a_drill_and_after_closing(phone, night, workspace, main):
    drill = workspace.create_event("Drill", drill=DrillPlanned(())).id
    practice = Phone(phone.client, link_for(workspace, drill, WAJIMA))
    assert [state for state, _ in waves(phone)] == ["unknown"]
    night.client.post(f"/api/v1/events/{main}/close")
    night.send(vtse41({NOTO_COAST: "51"}))
    assert waves(phone)[0] == ("warning", "Tsunami Warning: stay off the quays")
    assert waves(practice)[0] == ("warning", "[REAL, NOT A DRILL] Tsunami Warning: stay off the quays")


def test_a_team_whose_own_coast_is_not_warned_is_told_of_the_others(app, night, workspace, main):
    far = Phone(app.test_client(), link_for(workspace, main, NIIGATA))
    night.send(vtse41({NOTO_COAST: "53"}))
    assert waves(far)[0] == ("major_warning", "Major Tsunami Warning on other coasts")


def test_an_officer_needs_no_link(client, main, filed):
    state = client.get(f"/ui/report?event={main}&port={KANAZAWA}").json
    assert [port["code"] for port in state["ports"]] == [KANAZAWA]
    report = {
        "event": state["event"],
        "seen": state["revision"],
        "made_s": 0,
        "key": "a" * 32,
        "port": KANAZAWA,
        "berth": "1",
    }
    assert (client.post("/ui/report", json=report | DAMAGE).status_code, len(filed())) == (201, 1)
    assert client.get("/report?event=none").status_code == 404
