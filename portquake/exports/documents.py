"""The JSON that commands and routes share. Other programs rely on these keys: add, but never rename."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from portquake.i18n import Translator
from portquake.records import Origin, Reading, Rejection

if TYPE_CHECKING:
    # For types only: the assessment imports SciPy, which `portquake psi` has no need to wait for.
    from portquake.triage.assessment import Assessment
    from portquake.triage.result import PortResult

Document = dict[str, Any]


def _round(value: float | None, digits: int) -> float | None:
    return None if value is None else round(value, digits)


def origin_fields(origin: Origin | None) -> Document:
    epicentre = origin.epicentre if origin else None
    return {
        "origin_time": origin.time.isoformat() if origin else None,
        "magnitude": origin.magnitude if origin else None,
        "lat": epicentre.lat if epicentre else None,
        "lon": epicentre.lon if epicentre else None,
        "depth_km": origin.depth_km if origin else None,
    }


def record_row(reading: Reading) -> Document:
    site = reading.site
    return {
        "station": site.station,
        "sensor": site.sensor,
        "psi": float(f"{reading.psi:.6g}"),
        "pga_gal": _round(reading.pga_gal, 3),
        "intensity": reading.intensity,
        "flags": sorted(map(str, reading.flags)),
        "lat": site.position.lat if site.position else None,
        "lon": site.position.lon if site.position else None,
        "origin_time": site.origin.time.isoformat() if site.origin else None,
        "files": list(reading.files),
    }


def rejection_rows(rejections: Iterable[Rejection], t: Translator) -> list[Document]:
    return [{"file": r.file, "reason": r.reason(t), "row": r.row} for r in rejections]


def port_row(result: "PortResult") -> Document:
    port, shaking, chance = result.port, result.shaking, result.chance
    return {
        "code": port.code,
        "name_ja": port.name_ja,
        "name_en": port.name_en,
        "rank": result.rank,
        "basis": result.basis,
        "psi": _round(shaking.psi if shaking else None, 6),
        "psi_low": _round(shaking.psi_low if shaking else None, 6),
        "psi_high": _round(shaking.psi_high if shaking else None, 6),
        "psi_class": result.psi_class,
        "probability": chance.value if chance else None,
        "probability_low": chance.low if chance else None,
        "probability_high": chance.high if chance else None,
        "flags": [str(flag) for flag in result.flags],
        "action": result.action,
        "pinned": result.pin.reason if result.pin else None,
        **_inspection_fields(result),
        "evidence": shaking.evidence if shaking else None,
        "tsunami": result.tsunami.state,
        "standing": result.action,
        "event": result.told.cause.event_id if result.told.cause else None,
        "shaken_again": result.is_shaken_again,
    }


def berth_counts(result: "PortResult") -> Document:
    uses = [berth.standing for berth in result.inspection.berths] if result.inspection else []
    return {f"berths_{use}": uses.count(use) for use in ("usable", "limited", "unusable", "recheck")}


def _inspection_fields(result: "PortResult") -> Document:
    inspection = result.inspection
    total, first = (inspection.total, inspection.first) if inspection else (None, None)
    return {
        "finding": result.finding,
        "surveyed_m": inspection.surveyed_m if inspection else None,
        "total_m": inspection.total_m if inspection else None,
        "found": inspection.found if inspection else None,
        "expected_total": total.mean if total else None,
        "expected_total_low": total.low if total else None,
        "expected_total_high": total.high if total else None,
        "verdict": inspection.verdict if inspection else None,
        "first_verdict": first[0] if first else None,
        **berth_counts(result),
    }


def assessment_document(assessment: "Assessment", rejections: Iterable[Rejection], t: Translator) -> Document:
    unmatched = [
        {
            "station": station.name,
            "psi": station.psi,
            "suggestions": [port.code for port in assessment.suggestions(station)] if index < 200 else [],
        }
        for index, station in enumerate(assessment.unmatched)
    ]
    return {
        "ports": [port_row(result) for result in assessment.ports],
        "unmatched": unmatched,
        "rejected": rejection_rows((*rejections, *assessment.strays), t),
        "unplaced_intensities": len(assessment.felt.unplaced),
    }
