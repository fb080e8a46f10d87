"""Where the files that ship with Portquake are."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Literal


def shipped(folder: Literal["assets", "data", "docs"]) -> Path:
    """Return a shipped folder. It sits beside this package, in a checkout and in a wheel alike."""
    return Path(__file__).resolve().parent.parent / folder


@cache
def build_id() -> str:
    """Return a digest of the code that is running, by which an open page notices an upgrade."""
    root = shipped("assets").parent
    digest = hashlib.sha256()
    for folder in ("assets", "callbacks", "components", "portquake"):
        for path in sorted((root / folder).rglob("*")):
            if path.suffix in (".py", ".js", ".css", ".toml"):
                digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
