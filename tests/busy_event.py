"""A synthetic event that has had some of everything done to it, and a way to compare two copies of one."""

import io

from PIL import Image

from portquake import bundled
from portquake.berths.freight import Flow
from portquake.berths.register import Berth
from portquake.exports.documents import assessment_document
from portquake.fragility.selection import Case
from portquake.i18n import ENGLISH
from portquake.journal.berths import DistancesSaved, FlowsSaved, PlansSaved
from portquake.journal.briefing import BulletinIssued
from portquake.journal.compare import fold_weights
from portquake.journal.entry import facts_of
from portquake.ports.register import Port
from portquake.records import Position
from portquake.service.berths.losses import event_losses
from portquake.service.berths.sections import save_section, section_names
from portquake.service.berths.states import event_berths, save_berths, save_caissons, save_curves, use_curves
from portquake.service.briefing.bulletins import issue_bulletin
from portquake.service.compare.priority import set_pin, set_weights
from portquake.service.data.uploads import withdraw
from portquake.service.inspections.ledger import Draft
from portquake.service.inspections.photos import keep_photos
from portquake.service.inspections.reports import file_reports
from portquake.service.inspections.visits import set_policy, set_visit
from portquake.service.model.calibration import choose_model, extended
from portquake.service.ports.register import assign_stations, save_ports
from portquake.service.staging import temporary_staging
from portquake.store.database import signed
from portquake.triage.reports import Report
from portquake.triage.sequential import Policy
from tests.helpers import upload
from tests.synthetic import damage_records, knet_station


def make_busy_event(workspace):
    event, database = workspace.create_event("合成 synthetic").id, workspace.database
    save_ports(database, [Port("X1", "甲港", "", Position(37.8, 140.93))])
    assign_stations(database, [("SYN001", "X1")])
    set_policy(database, Policy(beta=0.01))
    set_weights(database, "cargo", {}, {"X1": 5e6})
    choose_model(workspace, event, extended(workspace.view(event).model, [Case(30, True)], "own"))
    upload(
        workspace, event, knet_station(35) | {"table.csv": "port,psi,pga_gal\nWakkanai,41.3,400\nNaha,,\n"}
    )
    withdraw(workspace, event, upload(workspace, event, {"wrong.csv": "port,psi\nKobe,99\n"}).upload)
    Image.new("RGB", (8, 8)).save(picture := io.BytesIO(), "PNG")
    with temporary_staging(workspace.folder) as staging, signed("Team A"):
        photos = keep_photos(workspace, [staging.write("quay.png", picture.getvalue())])
        (wrong,) = file_reports(workspace, event, [Draft(Report("JPWKJ", 100, 9, 5000))])
        file_reports(workspace, event, [Draft(Report("JPWKJ", 2500, 0, photos=photos), replaces=wrong)])
    set_visit(database, event, "X1", "assigned", "Team B")
    set_pin(database, event, "JPSMA", "ship due")
    _add_berths(workspace, event)
    issue_bulletin(workspace, event)
    return event


def _add_berths(workspace, event):
    database = workspace.database
    save_berths(database, [Berth("JPWKJ", "North", "gravity", 300, 12, 0.15, False, 100, 10, 34)])
    save_caissons(database, event, "JPWKJ/North", [0.1, 0.2, 0.9])
    rows = tuple(
        (float(x), int(s), 1.0) for x, s in zip(*damage_records(200, (300, 400, 500, 700)), strict=True)
    )
    name = save_curves(database, "synthetic", rows)
    use_curves(database, workspace.view(event), name)
    save_section(workspace, "section", bundled.example_section())
    database.record(None, FlowsSaved((Flow("JPWKJ", 80, zone="Soya"), Flow("JPRMI", 300))))
    database.record(None, DistancesSaved((("Soya", "JPWKJ", 10, None), ("Soya", "JPRMI", 190, None))))
    database.record(None, PlansSaved(bundled.example_plans()[:1]))


def all_about(workspace, event):
    """Return what a user can see of an event, without the revision numbers that differ between machines."""
    view = workspace.view(event)
    kept = [
        *(file.sha256 for file in view.files),
        *(digest for filed in view.reports for digest in filed.report.photos),
        *(digest for bulletin in facts_of(view.entries, BulletinIssued) for digest in bulletin.pdf.values()),
    ]
    return {
        "ports": assessment_document(view.assessment, view.rejections, ENGLISH),
        "event": (
            view.event.name,
            view.event.origin,
            view.event.created_at,
            view.model,
            view.policy,
            fold_weights(view.entries),
        ),
        "files": [(file.name, file.withdrawn) for file in view.files],
        "berths": [(state.berth, state.downtime_days) for state in event_berths(view).states],
        "losses": [(loss.port, loss.total_kyen) for loss in event_losses(view).ports],
        "sections": [workspace.originals.path(digest).read_bytes() for digest in section_names(view)],
        "visits": {code: (visit.status, visit.team) for code, visit in view.visits.items()},
        "history": [(entry.at, entry.author, entry.kind) for entry in view.history],
        "bytes": [workspace.originals.path(digest).read_bytes() for digest in kept],
    }
