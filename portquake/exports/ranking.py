"""The ranking as files. Each keeps ``basis``, so that an estimate never passes for a reading."""

import io
import json
from collections.abc import Callable
from dataclasses import dataclass

from portquake.exports.documents import Document, port_row
from portquake.exports.spreadsheet import flat, for_excel, to_csv
from portquake.exports.summary import Summary
from portquake.exports.words import action_text


def ranking_rows(summary: Summary) -> list[Document]:
    origin, t = summary.assessment.origin, summary.t
    common = {
        "event": summary.title,
        "origin_time": origin.time.isoformat() if origin else None,
        "revision": summary.revision,
    }
    return [
        ({"mark": summary.mark} if summary.mark else {})
        | port_row(result)
        | {"action_text": action_text(result, t), "bureau": result.port.bureau}
        | {"pga_gal": result.shaking.pga_gal if result.shaking else None}
        | {"lat": result.port.position.lat, "lon": result.port.position.lon}
        | common
        for result in summary.assessment.ports
    ]


def _csv(summary: Summary) -> bytes:
    rows = ranking_rows(summary)
    return for_excel(to_csv(list(rows[0]), rows))


def _xlsx(summary: Summary) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    rows, book, out = ranking_rows(summary), Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "DRILL" if summary.kind == "drill" else "ports", "A2"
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


def _geojson(summary: Summary) -> bytes:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [row["lon"], row["lat"]]},
            "properties": row,
        }
        for row in ranking_rows(summary)
    ]
    collection = {"type": "FeatureCollection", "name": summary.heading, "features": features}
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


def _pdf(summary: Summary) -> bytes:
    from portquake.exports.pdf.bulletin import bulletin_pdf

    return bulletin_pdf(summary, summary.t("briefing.unnumbered"))


@dataclass(frozen=True)
class Export:
    media_type: str
    write: Callable[[Summary], bytes]


EXPORTS = {
    "csv": Export("text/csv", _csv),
    "xlsx": Export("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", _xlsx),
    "geojson": Export("application/geo+json", _geojson),
    "pdf": Export("application/pdf", _pdf),
}
