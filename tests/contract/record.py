"""``python -m tests.contract.record PATH_TO_CHECKOUT`` records what is missing from a checkout of a release."""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.contract.names import promised
from tests.contract.product import checkout
from tests.contract.scenarios import GROUPS, play, scenarios_of, server_of

RECORDINGS = Path(__file__).parent / "recordings"

_WIDTH = 150


def load(name):
    path = RECORDINGS / f"{name}.json"
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def _save(name, recordings):
    (RECORDINGS / f"{name}.json").write_text(_layout(recordings) + "\n", encoding="utf-8", newline="\n")


def _layout(value, indent=""):
    """Write JSON with one line for whatever is short, and for each row of a ranking."""
    line = json.dumps(value, ensure_ascii=False)
    if len(line) <= _WIDTH or "{" not in line[1:] or isinstance(value, str) or "code" in value:
        return line
    inner = indent + "  "
    if isinstance(value, dict):
        items = [f"{json.dumps(key)}: {_layout(item, inner)}" for key, item in value.items()]
    else:
        items = [_layout(item, inner) for item in value]
    return f"{line[0]}\n{inner}" + f",\n{inner}".join(items) + f"\n{indent}{line[-1]}"


def _record_group(group, commit, folder):
    recordings = load(group)
    missing = [name for name in scenarios_of(group) if name not in recordings]
    if not missing:
        return
    with server_of(group, folder / "server") as server:
        for name in missing:
            recordings[name] = {"commit": commit, "steps": play(group, name, folder / name, server)}
            _save(group, recordings)
            print(f"Recorded {group}: {name}")


def _git(release, *words):
    return subprocess.check_output(["git", "-C", release, *words], text=True).strip()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path, metavar="PATH_TO_CHECKOUT")
    release = parser.parse_args().release.resolve()
    sys.path.insert(0, str(release))
    if checkout() != release:
        parser.error(f"{release} is not a checkout of Portquake")
    if _git(release, "status", "--porcelain", "--untracked-files=no"):
        parser.error(f"{release} has changes, so it is not what was released")
    commit = _git(release, "rev-parse", "HEAD")[:7]
    RECORDINGS.mkdir(exist_ok=True)
    if commit not in (names := load("names")):
        page = (release / "docs" / "interface.md").read_text(encoding="utf-8")
        _save("names", names | {commit: promised(page)})
    with tempfile.TemporaryDirectory() as folder:
        for group in GROUPS:
            _record_group(group, commit, Path(folder) / group)


if __name__ == "__main__":
    main()
