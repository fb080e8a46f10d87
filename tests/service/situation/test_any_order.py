"""Random nights, against a model that knows only the rules in the manual. All readings are invented."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from portquake import bundled
from portquake.api import create_server
from portquake.api.guard import Reach
from portquake.exports.changes import snapshot
from portquake.exports.ranking import ranking_rows
from portquake.i18n import ENGLISH
from portquake.ports.register import Register
from portquake.service.briefing.bulletins import summary_of
from portquake.service.situation.views import shown
from portquake.service.workspace import Workspace
from tests.night import REASSURING, Night, table

PORTS = ("JPKNZ", "JPKIJ")
QUAKES = [
    ("2030-01-01 16:06:00", 5.5),
    ("2030-01-01 16:10:00", 7.6),
    ("2030-01-01 16:11:20", 4.5),
    ("2030-01-02 09:00:00", 6.4),
]
TOTAL_M = 1000


@dataclass
class Model:
    """Steps are counted; an upload is (step, quake, PSI by port), a report (step, port, metres, is bad).

    A report of nothing but a berth's use is (step, port, berth, use).
    """

    step: int = 0
    uploads: dict = field(default_factory=dict)
    reports: dict = field(default_factory=dict)
    uses: dict = field(default_factory=dict)
    first_heard: dict = field(default_factory=dict)

    def psi(self, quake, port):
        return max(
            (psi[port] for _, q, psi in self.uploads.values() if q == quake and port in psi), default=None
        )

    def last_uses(self, port):
        return {
            berth: (step, use) for step, p, berth, use in sorted(self.uses.values()) if p == port
        }.values()

    def most_berths(self, port, use):
        shaken = max(self.shocks(port), default=0)
        return sum(said == use and step > shaken for step, said in self.last_uses(port))

    def shocks(self, port):
        shocks = [
            step for step, quake, psi in self.uploads.values() if quake is None and psi.get(port, 0) >= 10
        ]
        live = {quake for _, quake, _ in self.uploads.values() if quake}
        for quake in live:
            psi = self.psi(quake, port)
            is_strong = quake[1] >= 5 or any((self.psi(quake, other) or 0) >= 10 for other in PORTS)
            if is_strong if psi is None else psi >= 10:
                # A shock is covered by an inspection that followed word of it, or of a later and stronger one.
                later = [
                    q for q in live if psi is not None and q[0] > quake[0] and (self.psi(q, port) or 0) >= psi
                ]
                shocks.append(min(self.first_heard[q] for q in (quake, *later)))
        return shocks

    def may_reassure(self, port):
        own = [(step, metres, is_bad) for step, p, metres, is_bad in self.reports.values() if p == port]
        if any(is_bad for _, _, is_bad in own) or any(use != "usable" for _, use in self.last_uses(port)):
            return False
        if not (shocks := self.shocks(port)):
            return bool(own) or any(port in psi for _, _, psi in self.uploads.values())
        return sum(metres for step, metres, _ in own if step > max(shocks)) >= TOTAL_M


class AnyNight(RuleBasedStateMachine):
    reassured = 0
    offered = 0

    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.workspace = Workspace(Path(self.folder.name))
        self.client = create_server(self.workspace, Reach()).test_client()
        self.night, self.model = Night(self.client), Model()

    def teardown(self):
        self.workspace.close()
        self.folder.cleanup()

    def any_event(self, pick):
        events = [event.id for event in self.workspace.events()]
        return events[pick % len(events)] if events else None

    @rule(
        quake=st.sampled_from([*QUAKES, None]),
        psi=st.dictionaries(st.sampled_from(PORTS), st.sampled_from([1, 2, 15, 80]), min_size=1),
        pick=st.none() | st.integers(0, 9),
    )
    def upload(self, quake, psi, pick):
        self.model.step += 1
        # The step makes each file's content its own, so that none is a repeat.
        psi = {port: value + self.model.step / 1000 for port, value in psi.items()}
        event = self.any_event(pick) if quake and pick is not None else None
        receipt = self.night.send(table(quake, **psi), event)
        self.model.uploads[receipt["filed"][0]["event"], receipt["upload"]] = (self.model.step, quake, psi)
        self.model.first_heard.setdefault(quake, self.model.step)

    @precondition(lambda self: self.model.uploads)
    @rule(pick=st.integers(0, 9))
    def withdraw_upload(self, pick):
        event, number = key = list(self.model.uploads)[pick % len(self.model.uploads)]
        assert self.client.delete(f"/api/v1/events/{event}/uploads/{number}").status_code == 200
        del self.model.uploads[key]

    @precondition(lambda self: self.model.step)
    @rule(
        port=st.sampled_from(PORTS),
        metres=st.sampled_from([500, 1000, 1000]),
        news=st.sampled_from([{}, {}, {}, {"found": 1}, {"usable": False}]),
        pick=st.integers(0, 9),
    )
    def report(self, port, metres, news, pick):
        self.model.step += 1
        event = self.any_event(pick)
        answer = self.night.report(
            event, port, **{"surveyed_m": metres, "total_m": TOTAL_M, "found": 0} | news
        )
        assert answer.status_code == 201 or not news
        if answer.status_code == 201:
            self.model.reports[event, answer.json["id"]] = (self.model.step, port, metres, bool(news))

    @precondition(lambda self: self.model.reports)
    @rule(pick=st.integers(0, 9), found=st.sampled_from([0, 2, None]))
    def correct_or_withdraw(self, pick, found):
        event, number = key = list(self.model.reports)[pick % len(self.model.reports)]
        step, port, metres, _ = self.model.reports.pop(key)
        if found is None:
            assert self.client.delete(f"/api/v1/events/{event}/reports/{number}").status_code == 200
        else:
            answer = self.night.report(event, port, surveyed_m=metres, found=found, replaces=number)
            assert answer.status_code == 201, answer.json
            self.model.reports[event, answer.json["id"]] = (step, port, metres, found > 0)

    @precondition(lambda self: self.model.step)
    @rule(
        port=st.sampled_from(PORTS),
        berth=st.sampled_from("AB"),
        use=st.sampled_from(["usable", "usable", "usable", "limited", "unusable"]),
        pick=st.integers(0, 9),
    )
    def report_use(self, port, berth, use, pick):
        self.model.step += 1
        event = self.any_event(pick)
        answer = self.night.report(event, port, berth=berth, use=use)
        assert answer.status_code == 201, answer.json
        self.model.uses[event, answer.json["id"]] = (self.model.step, port, berth, use)

    @precondition(lambda self: self.model.uses)
    @rule(pick=st.integers(0, 9), use=st.sampled_from(["usable", "unusable", None]))
    def correct_or_withdraw_use(self, pick, use):
        event, number = key = list(self.model.uses)[pick % len(self.model.uses)]
        step, port, berth, _ = self.model.uses.pop(key)
        if use is None:
            assert self.client.delete(f"/api/v1/events/{event}/reports/{number}").status_code == 200
        else:
            answer = self.night.report(event, port, berth=berth, use=use, replaces=number)
            assert answer.status_code == 201, answer.json
            self.model.uses[event, answer.json["id"]] = (step, port, berth, use)

    @invariant()
    def no_berth_is_open_that_the_model_does_not_open(self):
        for key in ("situation", *(event.id for event in self.workspace.events())):
            for row in ranking_rows(summary_of(shown(self.workspace, key), ENGLISH)):
                for use in ("usable", "limited"):
                    AnyNight.offered += row[f"berths_{use}"]
                    assert row[f"berths_{use}"] <= self.model.most_berths(row["code"], use), (key, use)

    @invariant()
    def nothing_reassures_that_the_model_does_not(self):
        said = [(row["code"], row["action"]) for row in self.night.situation()["ports"]]
        for key in ("situation", *(event.id for event in self.workspace.events())):
            view = shown(self.workspace, key)
            # Pages draw the results; exports their rows; bulletins and mail the summary and its snapshot.
            said += [(code, view.assessment.by_code[code].action) for code in PORTS]
            said += [(row["code"], row["action"]) for row in ranking_rows(summary_of(view, ENGLISH))]
            said += [(code, action) for code, (_, action, _) in snapshot(view.assessment).items()]
            if key != "situation":
                said += [
                    (row["code"], row["standing"])
                    for row in self.client.get(f"/api/v1/events/{key}/ports").json["ports"]
                ]
        for port in {code for code, action in said if code in PORTS and action in REASSURING}:
            AnyNight.reassured += 1
            assert self.model.may_reassure(port), port


def test_no_order_of_events_reassures_wrongly(monkeypatch):
    # The other ports would only make each step slower.
    few = Register(tuple(map(bundled.register().port, PORTS)))
    for module in ("view", "situation.views"):
        monkeypatch.setattr(f"portquake.service.{module}.fold_register", lambda _: few)
    run_state_machine_as_test(
        AnyNight, settings=settings(max_examples=40, stateful_step_count=14, phases=[Phase.generate])
    )
    assert AnyNight.reassured > 20
    assert AnyNight.offered > 20


def test_an_undated_low_reading_does_not_speak_for_a_later_shock_put_in_its_event(night):
    event = night.send(table(JPKNZ=1))["filed"][0]["event"]
    night.send(table(QUAKES[1], JPKIJ=15), event)
    assert night.action("JPKNZ") not in REASSURING
