"""Build the bundle and use it under Wine: in code page 932, from a path with spaces and kanji.

On Debian it needs the packages wine, wine64, locales, binutils and chromium.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from scripts.windows import bundle
from scripts.windows.wine import Wine, add_to_path, stand_in_python

# The checkers, and the browser, which is Linux's.
_NOT_FOR_TESTS = ("mypy", "ruff", "playwright", "import-linter", "grimp", "librt", "ast-serialize")


def unpack(archive: Path, wine: Wine) -> Path:
    folder = wine.drive / "防災 資料" / "港湾 地震（表示）"
    with zipfile.ZipFile(archive) as packed:
        packed.extractall(folder)
    wine.mend(folder / "python")
    return folder


def use_as_an_officer(folder: Path, wine: Wine) -> int:
    settings = {"PORTQUAKE_WINE": str(wine.work), "PORTQUAKE_BUNDLE": str(folder)}
    command = [sys.executable, "-m", "pytest", "-v", "tests/windows/trial.py"]
    return subprocess.call(command, cwd=bundle.ROOT, env=os.environ | settings)


def run_tests(folder: Path, wine: Wine, words: list[str]) -> int:
    """Run the tests on the bundle's own Python, code and libraries, with the tests' libraries beside them."""
    version = bundle.python_version(folder / "python")
    shipped, wanted = (
        set(bundle.pins_for_windows(bundle.ROOT / name, version))
        for name in ("requirements.txt", "requirements-dev.txt")
    )
    pins = sorted(pin for pin in wanted - shipped if pin.partition("==")[0] not in _NOT_FOR_TESTS)
    bundle.install_wheels(pins, version, folder / "dev")
    add_to_path(folder / "python", "..\\dev")
    bundle.copy_from_checkout(("tests", "scripts", "pyproject.toml", *bundle.PAPERS), folder / "app")
    # The trial has cut the power.
    wine.shut_down()
    environment = dict(wine.environment)
    if samples := os.environ.get("PORTQUAKE_SAMPLES"):
        environment["PORTQUAKE_SAMPLES"] = wine.windows_path(Path(samples).resolve())
    pytest = ("-m", "pytest", "--ignore=tests/browser", *words)
    with wine.start(
        folder / "python" / "python.exe", *pytest, cwd=folder / "app", env=environment
    ) as process:
        for line in process.stdout or ():
            print(line.decode("cp932", "replace").rstrip(), flush=True)
    return process.returncode


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="Other options are passed to pytest under Wine."
    )
    parser.add_argument("--bundle", type=Path, metavar="ZIP", help="try this one, and build none")
    parser.add_argument(
        "--work", type=Path, default=Path(tempfile.gettempdir(), "portquake-wine"), metavar="DIR"
    )
    parser.add_argument("--no-tests", action="store_true", help="only use it as an officer would")
    arguments, for_pytest = parser.parse_known_args()
    if missing := [name for name in ("wine", "localedef", "ld", "chromium") if not shutil.which(name)]:
        sys.exit(f"Not found: {', '.join(missing)}. See --help.")
    work = arguments.work.resolve()
    work.mkdir(parents=True, exist_ok=True)
    archive = arguments.bundle or bundle.build(stand_in_python(work).read_bytes(), work)
    wine = Wine(work)
    try:
        wine.set_up()
        folder = unpack(archive, wine)
        status = use_as_an_officer(folder, wine)
        return status if arguments.no_tests else run_tests(folder, wine, for_pytest) or status
    finally:
        wine.shut_down()


if __name__ == "__main__":
    sys.exit(main())
