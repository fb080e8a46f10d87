"""Who may use a shared server: people with passwords, scripts with tokens, wall screens with links."""

import hashlib
import secrets
import time
from dataclasses import dataclass
from functools import cache
from typing import Literal, get_args

from sqlalchemy import ColumnElement, func, select
from werkzeug.security import check_password_hash, generate_password_hash

from portquake.errors import InputError, NotFoundError, ThrottledError
from portquake.store.database import Database
from portquake.store.tables import accounts, attempts, session_key

# Each may do all that those before it may.
Role = Literal["anyone", "screen", "viewer", "officer", "admin"]
Kind = Literal["user", "token", "link"]

SHORTEST_PASSWORD = 10
THROTTLE_S = 300
TRIES_FOR_A_NAME = 5
TRIES_FOR_AN_ADDRESS = 50


@dataclass(frozen=True)
class Account:
    name: str
    role: Role
    kind: Kind = "user"
    stamp: str = ""

    def may(self, needed: Role) -> bool:
        return get_args(Role).index(self.role) >= get_args(Role).index(needed)


def list_accounts(database: Database, *conditions: ColumnElement[bool]) -> list[Account]:
    with database.read() as journal:
        rows = journal.connection.execute(accounts.select().where(*conditions).order_by("name"))
        return [Account(row.name, row.role, row.kind, row.stamp) for row in rows]


def by_stamp(database: Database, stamp: str) -> Account | None:
    return next(iter(list_accounts(database, accounts.c.stamp == stamp)), None)


def by_secret(database: Database, kind: Kind, secret: str) -> Account | None:
    return next(
        iter(list_accounts(database, accounts.c.kind == kind, accounts.c.secret_hash == _digest(secret))),
        None,
    )


def add_user(database: Database, name: str, role: Role, password: str) -> None:
    _add(database, Account(name, role), _hash(password))


def add_secret(database: Database, name: str, role: Role, kind: Kind) -> str:
    """Make a token or a link, and return its secret, which is not kept and cannot be shown again."""
    secret = secrets.token_urlsafe(32)
    _add(database, Account(name, role, kind), _digest(secret))
    return secret


def set_password(database: Database, name: str, password: str) -> None:
    change = accounts.update().where(accounts.c.name == name, accounts.c.kind == "user")
    change = change.values(secret_hash=_hash(password), stamp=secrets.token_hex(16))
    with database.write() as journal:
        if not journal.connection.execute(change).rowcount:
            raise NotFoundError("access.no_account", name=name)
        journal.connection.execute(attempts.delete().where(attempts.c.name == name))


def remove_account(database: Database, name: str) -> None:
    with database.write() as journal:
        if not journal.connection.execute(accounts.delete().where(accounts.c.name == name)).rowcount:
            raise NotFoundError("access.no_account", name=name)


def sign_in(database: Database, name: str, password: str, address: str) -> Account | None:
    """Check a password. The try is counted first, so that many at once cannot slip under the limit."""
    now, from_here = int(time.time()), attempts.c.address == address
    with database.write() as journal:
        run = journal.connection.execute
        run(attempts.delete().where(attempts.c.at_s < now - THROTTLE_S))
        tries = select(func.count()).select_from(attempts).where(from_here)
        if (
            run(tries).scalar_one() >= TRIES_FOR_AN_ADDRESS
            or run(tries.where(attempts.c.name == name)).scalar_one() >= TRIES_FOR_A_NAME
        ):
            raise ThrottledError("access.throttled", minutes=THROTTLE_S // 60)
        run(attempts.insert().values(name=name, address=address, at_s=now))
        row = run(accounts.select().where(accounts.c.name == name, accounts.c.kind == "user")).first()
    # An unknown name takes as long as a wrong password, so that timing does not tell which names exist.
    if not check_password_hash(row.secret_hash if row else _nobodys_hash(), password) or row is None:
        return None
    with database.write() as journal:
        journal.connection.execute(attempts.delete().where(from_here, attempts.c.name == name))
    return Account(row.name, row.role, row.kind, row.stamp)


def signing_key(database: Database) -> str:
    """Return the key for session cookies. It is in the database, so that every server has the same."""
    with database.read() as journal:
        key: str | None = journal.connection.scalar(select(session_key.c.key))
    if key is not None:
        return key
    with database.write() as journal:
        if journal.connection.scalar(select(session_key.c.key)) is None:
            journal.connection.execute(session_key.insert().values(key=secrets.token_hex(32)))
    return signing_key(database)


def _add(database: Database, account: Account, secret_hash: str) -> None:
    name = account.name
    if not (0 < len(name) <= 60 and name.isprintable() and name == name.strip()):
        raise InputError("access.bad_name")
    with database.write() as journal:
        if journal.connection.execute(accounts.select().where(accounts.c.name == name)).first():
            raise InputError("access.name_taken", name=name)
        row = {"name": name, "role": account.role, "kind": account.kind, "stamp": secrets.token_hex(16)}
        journal.connection.execute(accounts.insert().values(secret_hash=secret_hash, **row))


def _hash(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise InputError("access.short_password", least=SHORTEST_PASSWORD)
    return generate_password_hash(password)


@cache
def _nobodys_hash() -> str:
    return generate_password_hash(secrets.token_hex())


def _digest(secret: str) -> str:
    """A random secret cannot be guessed, so it needs no slow hash."""
    return hashlib.sha256(secret.encode("utf-8", "replace")).hexdigest()
