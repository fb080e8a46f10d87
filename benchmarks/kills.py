"""Kills at random moments: of a busy server, and of the upgrade from format 2."""

import argparse
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing
from pathlib import Path

from sqlalchemy import create_engine, make_url, text

from portquake.service.workspace import Workspace
from portquake.store import tables
from portquake.store.archive import copy_rows
from tests.crashes import survive_kills
from tests.helpers import ROOT

# It says when it is about to open the store, and how long that took.
_UPGRADE = """import sys, time; from pathlib import Path; from portquake.service.workspace import Workspace
import alembic.ddl.postgresql, sqlalchemy.dialects.sqlite, sqlalchemy.dialects.postgresql
print(flush=True); start = time.perf_counter()
Workspace(Path(sys.argv[1]), sys.argv[2] or None); print(time.perf_counter() - start, flush=True)"""
_PADDING = 20_000


def released_store(folder, url):
    """Lay out the fixture of format 2, aged and with so many entries that its upgrade takes a while."""
    shutil.unpack_archive(ROOT / "tests" / "store" / "fixtures" / "format-2.zip", folder)
    engine = create_engine(f"sqlite:///{folder / 'store' / 'portquake.sqlite'}")
    with engine.begin() as connection:
        last = connection.scalar(
            text("UPDATE counter SET revision = revision + :n RETURNING revision"), {"n": _PADDING}
        )
        pin = (
            connection.execute(tables.entries.select().where(tables.entries.c.kind == "pin")).mappings().one()
        )
        connection.execute(tables.entries.insert(), [{**pin, "revision": last - n} for n in range(_PADDING)])
        connection.execute(text("UPDATE entries SET at = '2020-01-01T00:00:00+09:00'"))
    if not url:
        return engine
    target = create_engine(make_url(url).set(drivername="postgresql+psycopg"))
    old_tables = [table for table in tables.metadata.sorted_tables if table is not tables.inputs]
    with engine.connect() as source, target.begin() as into:
        into.execute(text("DROP SCHEMA public CASCADE; CREATE SCHEMA public"))
        tables.metadata.create_all(into, old_tables)
        into.execute(
            text(
                "CREATE TABLE alembic_version (version_num text PRIMARY KEY); INSERT INTO alembic_version VALUES ('2')"
            )
        )
        for table in old_tables:
            copy_rows(source, into, table)
    engine.dispose()
    return target


def upgrade(folder, url, kill_after_s=None):
    command = [sys.executable, "-c", _UPGRADE, folder / "store", url or ""]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        if kill_after_s is None:
            return float(process.stdout.readline())
        time.sleep(kill_after_s)
        process.kill()
        return None


def entries(engine):
    with engine.connect() as connection:
        rows = connection.execute(tables.entries.select().order_by("revision"))
        version = connection.scalar(text("SELECT version_num FROM alembic_version"))
        return version, [(row.revision, row.event_id, row.kind, row.data) for row in rows]


def kill_upgrades(kills, url):
    """After each kill the store must be wholly of one format, and must then upgrade as an undisturbed one does."""
    moments, left_at, expected, lasts_s = random.Random(3), Counter(), None, 0
    for kill in range(kills + 1):
        with tempfile.TemporaryDirectory() as scratch:
            engine = released_store(folder := Path(scratch), url)
            before = entries(engine)
            if kill == 0:
                lasts_s, expected = upgrade(folder, url), entries(engine)
            else:
                upgrade(folder, url, moments.uniform(0.3, 1.6) * lasts_s)
                found = entries(engine)
                assert found in (before, expected)
                left_at[found[0]] += 1
                with closing(Workspace(folder / "store", url)):
                    assert entries(engine) == expected
            engine.dispose()
    return left_at


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=500)
    parser.add_argument("--upgrades", type=int, default=30)
    parser.add_argument(
        "--database", metavar="URL", help="an empty PostgreSQL database, which is overwritten"
    )
    arguments = parser.parse_args()
    if arguments.kills:
        with tempfile.TemporaryDirectory() as folder:
            counts = survive_kills(Path(folder), arguments.kills, arguments.database)
        print(f"{arguments.kills} kills: all that was acknowledged survived: {dict(counts)}", flush=True)
    if arguments.upgrades:
        left_at = kill_upgrades(arguments.upgrades, arguments.database)
        print(f"{arguments.upgrades} kills of the upgrade lost nothing. Left at format: {dict(left_at)}")


if __name__ == "__main__":
    main()
