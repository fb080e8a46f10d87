"""Invented workbooks and mails, and a way to read one PSI table."""

import io
import struct

from openpyxl import Workbook

from portquake.errors import InputError
from portquake.intake.batch import Outcome
from portquake.readers.psi_table import read_psi_table
from portquake.readers.source import ReadOptions, Source
from portquake.records import UNDERSTATING, Rejection
from tests.helpers import as_bytes


def source_of(folder, content, **options):
    (folder / "a").write_bytes(as_bytes(content))
    return Source("a", folder / "a", ReadOptions(**options))


def read_one(folder, content, **options):
    """Read a table, and give a refusal of the whole as its one rejection."""
    try:
        return Outcome(*read_psi_table(source_of(folder, content, **options)))
    except InputError as error:
        return Outcome(rejections=[Rejection.of("a", error)])


def values(outcome):
    return {
        r.site.station.split()[-1]: round(r.psi, 9) for r in outcome.readings if r.site.sensor == "surface"
    }


def doubted(outcome, name):
    """Say whether a port could not pass for safe: it is flagged, named in a rejection, or only a borehole's."""
    stem = name.removesuffix("港")
    own = [r for r in outcome.readings if stem in r.site.station]
    surface = [r for r in own if r.site.sensor == "surface"]
    is_named = any(stem in each for rejection in outcome.rejections for each in rejection.names)
    return is_named or any(r.flags & UNDERSTATING for r in surface) or bool(own and not surface)


def dressed_workbook(rows, dress=None):
    book, out = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    if dress:
        dress(book.active)
    book.save(out)
    return out.getvalue()


def compound_file(streams):
    """Write streams, by path, as a compound file of under 64 kB. Each is padded past the small-stream size."""
    free, end = 0xFFFFFFFF, 0xFFFFFFFE
    paths = [(), *dict.fromkeys(path[:n] for path in streams for n in range(1, len(path) + 1))]
    chain, body, entries = [0xFFFFFFFD], b"", b""

    def store(data):
        nonlocal body
        start, count = len(chain), -(-len(data) // 512)
        chain.extend([*range(start + 1, start + count), end])
        body += data.ljust(512 * count, b"\0")
        return start

    for at, path in enumerate(paths):
        data = streams[path].ljust(4096, b"\0") if path in streams else b""
        child = next((i for i, p in enumerate(paths) if p and p[:-1] == path), free)
        sibling = next((i for i, p in enumerate(paths) if i > at and path and p[:-1] == path[:-1]), free)
        name = ((path[-1] if path else "Root Entry") + "\0").encode("utf-16-le")
        kind = 2 if data else 1 if path else 5
        start = store(data) if data else 0 if path else end
        entries += struct.pack(
            "<64sHBBIII36xIQ", name, len(name), kind, 1, free, sibling, child, start, len(data)
        )
    head = struct.pack(
        "<8s16x5H6x9I",
        bytes.fromhex("d0cf11e0a1b11ae1"),
        62,
        3,
        0xFFFE,
        9,
        6,
        0,
        1,
        store(entries),
        0,
        4096,
        end,
        0,
        end,
        0,
    )
    table = struct.pack(f"<{len(chain)}I", *chain)
    return (head + bytes(4)).ljust(512, b"\xff") + table.ljust(512, b"\xff") + body
