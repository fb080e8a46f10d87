"""The routes of a server with no accounts, and the commands that read its store."""

import math
import shutil
import time
import zipfile
from datetime import UTC, datetime
from urllib.parse import quote

from tests.contract.session import has_kana, only

SERVER = "python app.py --host 127.0.0.1 --port 0 --data-dir store --watch inbox"

_EVENT = "/api/v1/events/{id}"
_ENDINGS = ("csv", "xlsx", "geojson", "pdf")


def _grows(*answers):
    revisions = [answer["revision"] for answer in answers]
    return revisions == sorted(set(revisions))


def health_and_pages(s):
    s.ask("GET /healthz")
    s.new_event("Pages")
    for lang in ("ja", "en"):
        s.ask(f"GET /?event={{id}}&lang={lang}")
        s.ask(f"GET /briefing?event={{id}}&lang={lang}&bureau=北陸地方整備局&theme=light")
    s.ask("GET /briefing")


def events(s):
    older = s.new_event("Older", origin_time="2020-02-03T04:05:06+09:00", magnitude=5.1, lat=24.0, lon=123.0)
    newer = s.new_event("Newer", origin_time="2021-02-03T04:05:06+09:00")

    def ours_and_an_example(document):
        ours = [event for event in document["events"] if event["id"] in (older["id"], newer["id"])]
        return {"events": [*ours, only("id", "kind")(document["events"][-1])]}

    kinds = [event["kind"] for event in s.ask("GET /api/v1/events", pick=ours_and_an_example)["events"]]
    assert kinds == sorted(kinds, key=("real", "drill", "example").index)


def uploads_and_their_history(s):
    s.ports = ("JPKUH",)
    event = s.new_event("Uploads")
    first = s.ask(f"POST {_EVENT}/files", files=["hokkaido.csv"])
    s.ask(f"GET {_EVENT}/ports")
    # A time is read to the second, so a whole one must lie between the uploads.
    between = math.ceil(time.time())
    s.values["time"] = quote(datetime.fromtimestamp(between, UTC).isoformat())
    time.sleep(max(0, between + 0.05 - time.time()))
    second = s.ask(f"POST {_EVENT}/files", files=["tomakomai.csv"])
    s.ask(f"POST {_EVENT}/files", files=["tomakomai.csv"], pick=only("readings", "duplicates"))
    s.values["upload"] = first["upload"]
    withdrawn = s.ask(f"DELETE {_EVENT}/uploads/{{upload}}")
    assert _grows(event, first, second, withdrawn)
    s.ports = ("JPTMK", "JPKUH")
    s.ask(f"GET {_EVENT}/ports")
    s.ports = ("JPKUH",)
    assert first["revision"] <= s.ask(f"GET {_EVENT}/ports?at={{time}}")["revision"] < second["revision"]


def uploads_take_the_commands_options(s):
    s.ports = ("JPHKT", "JPSBS")
    s.new_event("Options")
    fields = {"unit": "m/s2", "dt": "0.02", "station": "SYN009", "lat": "31.475", "lon": "131.1089"}
    s.ask(f"POST {_EVENT}/files", fields, files=["burst.csv"])
    s.ask(f"POST {_EVENT}/files", {"sheet": "second"}, files=["book.xlsx"])
    s.ask(f"GET {_EVENT}/ports")
    s.ports = ("JPUKB",)
    s.new_event("One of two")
    s.ask(f"POST {_EVENT}/files", {"earthquake": "2023-07-09"}, files=["both.csv"], pick=only("revision"))
    s.ask(f"GET {_EVENT}/ports", pick=only("ports"))


def findings(s):
    s.ports = ("JPHHE", "JPAXT", "JPONA", "JPISG")
    post = f"POST {_EVENT}/reports"
    s.new_event("Findings")
    s.ask(f"POST {_EVENT}/files", files=["tohoku.csv"])
    s.ask(post, {"port": "JPHHE", "surveyed_m": 1000, "total_m": 5000, "found": 12})
    s.ask(post, {"port": "JPAXT", "surveyed_m": 1200, "total_m": 2000, "found": 0})
    s.ask(post, {"port": "JPAXT", "surveyed_m": 800, "total_m": 2000, "found": 0})
    s.ask(post, {"port": "JPISG", "confirmed": True})
    s.ask(f"GET {_EVENT}/ports")


def reports_retried_corrected_and_withdrawn(s):
    post, listing = f"POST {_EVENT}/reports", f"GET {_EVENT}/reports"
    s.new_event("Reports")
    s.ask(f"POST {_EVENT}/files", files=["shimizu.csv"])
    stretch = {"port": "JPSMZ", "total_m": 6000, "found": 1}
    full = stretch | {
        "surveyed_m": 300,
        "berth": "A",
        "state": 1,
        "usable": True,
        "note": "Crack",
        "by": "Sato",
    }
    first = s.ask(post, full | {"key": "one"})
    assert s.ask(post, full | {"key": "one"}, pick=only("id"))["id"] == first["id"]
    keyed = {"body": stretch | {"surveyed_m": 450}, "headers": {"Idempotency-Key": "two"}}
    second = s.ask(post, **keyed)
    assert s.ask(post, **keyed, pick=only("id"))["id"] == second["id"]
    s.values["report"] = second["id"]
    corrected = s.ask(post, stretch | {"surveyed_m": 500, "replaces": "{report}"})
    assert [report["id"] for report in s.ask(listing)["reports"]] == [first["id"], corrected["id"]]
    s.values["report"] = corrected["id"]
    withdrawn = s.ask(f"DELETE {_EVENT}/reports/{{report}}")
    pictured = s.ask(post, stretch | {"surveyed_m": 120}, files=["quay.png"])
    assert _grows(first, second, corrected, withdrawn, pictured)

    def photographs_counted(document):
        return {"reports": [report | {"photos": len(report["photos"])} for report in document["reports"]]}

    s.ask(listing, pick=photographs_counted)


def exports_and_bulletins(s):
    s.ports = ("JPNAH",)
    s.new_event("Exports")
    s.ask(f"POST {_EVENT}/files", files=["naha.csv"])
    for ending in _ENDINGS:
        s.ask(f"GET {_EVENT}/export.{ending}")
        s.run(f"export ranking.{ending} --event {{id}} --data-dir {{store}}")
        s.read(f"ranking.{ending}")
    first = s.ask(f"POST {_EVENT}/bulletins")
    second = s.ask(f"POST {_EVENT}/bulletins?lang=ja")
    assert has_kana(second["text"])
    assert datetime.fromisoformat(first["at"]) <= datetime.fromisoformat(second["at"])
    assert s.ask(f"GET {_EVENT}/bulletins")["bulletins"][0] == first
    s.values["number"] = 1
    s.ask(f"GET {_EVENT}/bulletins/{{number}}.pdf")


def moving_an_event_and_restoring_a_backup(s):
    s.ports = ("JPSMN",)
    s.new_event("Moved")
    s.ask(f"POST {_EVENT}/files", files=["sakaiminato.csv"])
    s.ask(f"POST {_EVENT}/reports", {"port": "JPSMN", "confirmed": True}, pick=only("id"))
    (s.folder / "served.portquake").write_bytes(s.ask(f"GET {_EVENT}/export.portquake"))
    s.run("export written.portquake --event {id} --data-dir {store}")
    for name in ("served", "written"):
        s.values["imported"] = s.run(f"import {name}.portquake --data-dir {name}").strip()
        s.run(f"export {name}.csv --event {{imported}} --data-dir {name}")
        s.read(f"{name}.csv")
    s.run("backup nightly.zip --data-dir {store}")
    s.run("restore nightly.zip --data-dir restored")
    s.run("export restored.csv --event {id} --data-dir restored")
    s.read("restored.csv")
    s.run("restore nightly.zip --data-dir restored")
    s.run("import nonsense.txt --data-dir restored")
    s.run("export absent.csv --event absent --data-dir restored")
    s.run("backup absent.zip --data-dir absent")


def a_watched_folder(s):
    s.ports = ("JPKCZ",)
    shutil.copy(s.folder / "kochi.csv", s.server.folder / "inbox")
    for _ in range(600):
        events = s.server.request("GET", "/api/v1/events").json()["events"]
        made = [event["id"] for event in events if event["origin_time"] == "2022-05-06T07:08:09+09:00"]
        if made and s.server.request("GET", f"/api/v1/events/{made[0]}/ports").json()["ports"][0]["psi"]:
            break
        time.sleep(0.1)
    (s.values["id"],) = made
    s.ask(f"GET {_EVENT}/ports")


def bad_requests(s):
    s.new_event("Bad requests")
    s.ask("POST /api/v1/events", {"magnitude": 7})
    s.ask("POST /api/v1/events", {"name": "No time", "origin_time": "some day"})
    s.ask(f"POST {_EVENT}/files")
    s.ask(f"GET {_EVENT}/ports?at=never")
    s.ask(f"POST {_EVENT}/reports", {"found": 1})
    s.ask(f"POST {_EVENT}/reports", {"port": "JPWKJ", "surveyed_m": 900, "total_m": 100, "found": 0})
    with zipfile.ZipFile(s.folder / "many.zip", "w") as archive:
        for number in range(20_001):
            archive.writestr(f"{number}.csv", "")
    s.ask(f"POST {_EVENT}/files", files=["many.zip"])


def things_that_are_not_there(s):
    s.new_event("Not there")
    s.values |= {"upload": 999_999, "report": 999_999, "number": 9}
    s.ask(f"DELETE {_EVENT}/uploads/{{upload}}")
    s.ask(f"DELETE {_EVENT}/reports/{{report}}")
    s.ask(f"GET {_EVENT}/bulletins/{{number}}.pdf")
    s.ask("GET /api/v1/absent")
    s.values["id"] = "absent"
    for name in ("reports", "bulletins", "export.csv", "export.portquake"):
        s.ask(f"GET {_EVENT}/{name}")
    s.ask(f"POST {_EVENT}/files", files=["naha.csv"])
    s.ask(f"POST {_EVENT}/reports", {"port": "JPWKJ", "confirmed": True})
    s.ask(f"POST {_EVENT}/bulletins")
    assert not has_kana(s.ask(f"GET {_EVENT}/ports")["error"])
    assert has_kana(s.ask(f"GET {_EVENT}/ports?lang=ja")["error"])


def other_sites_are_refused(s):
    s.ask("GET /api/v1/events", headers={"Host": "other.invalid"})
    s.ask("GET /api/v1/events", headers={"Sec-Fetch-Site": "cross-site"})
    s.ask("POST /api/v1/events", {"name": "Foreign"}, headers={"Origin": "http://other.invalid"})
