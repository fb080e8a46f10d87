"""The ranking as files. Each keeps ``basis``, so that an estimate never passes for a reading."""

import io
import json
from collections.abc import Callable
from dataclasses import dataclass

from portquake.exports.documents import Document, port_row
from portquake.exports.situation import Situation
from portquake.exports.spreadsheet import flat, for_excel, to_csv


def ranking_rows(situation: Situation) -> list[Document]:
    origin, t = situation.assessment.origin, situation.t
    common = {
        "event": situation.title,
        "origin_time": origin.time.isoformat() if origin else None,
        "revision": situation.revision,
    }
    return [
        ({"mark": situation.mark} if situation.mark else {})
        | port_row(result)
        | {"action_text": t(f"triage.action_{result.action}"), "bureau": result.port.bureau}
        | {"pga_gal": result.shaking.pga_gal if result.shaking else None}
        | {"lat": result.port.position.lat, "lon": result.port.position.lon}
        | common
        for result in situation.assessment.ports
    ]


def _csv(situation: Situation) -> bytes:
    rows = ranking_rows(situation)
    return for_excel(to_csv(list(rows[0]), rows))


def _xlsx(situation: Situation) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    rows, book, out = ranking_rows(situation), Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "DRILL" if situation.kind == "drill" else "ports", "A2"
    for column, name in enumerate(rows[0], 1):
        head = sheet.cell(1, column, name)
        head.font = Font(bold=True)
        sheet.column_dimensions[head.column_letter].width = (
            22 if name.startswith(("name", "action")) else len(name) + 5
        )
        for number, value in enumerate((flat(row[name]) for row in rows), 2):
            cell = sheet.cell(
                number, column, ILLEGAL_CHARACTERS_RE.sub(" ", value) if isinstance(value, str) else value
            )
            if isinstance(value, str):
                # openpyxl would take a leading "=" for a formula.
                cell.data_type = "s"
            elif name.startswith(("probability", "psi", "expected")):
                cell.number_format = '[>=1]0%;[>0.99]">99%";0.0%' if name.startswith("probability") else "0.0"
    book.save(out)
    return out.getvalue()


def _geojson(situation: Situation) -> bytes:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [row["lon"], row["lat"]]},
            "properties": row,
        }
        for row in ranking_rows(situation)
    ]
    collection = {"type": "FeatureCollection", "name": situation.heading, "features": features}
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


def _pdf(situation: Situation) -> bytes:
    from portquake.exports.pdf.bulletin import bulletin_pdf

    return bulletin_pdf(situation, situation.t("briefing.unnumbered"))


@dataclass(frozen=True)
class Export:
    media_type: str
    write: Callable[[Situation], bytes]


EXPORTS = {
    "csv": Export("text/csv", _csv),
    "xlsx": Export("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", _xlsx),
    "geojson": Export("application/geo+json", _geojson),
    "pdf": Export("application/pdf", _pdf),
}
