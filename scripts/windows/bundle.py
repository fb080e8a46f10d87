"""Build the zip for a Windows PC from Python's embeddable package and the pinned wheels."""

import argparse
import compileall
import hashlib
import io
import os
import py_compile
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from collections.abc import Iterable
from pathlib import Path
from urllib.request import urlopen

from packaging.requirements import Requirement

from portquake.version import __version__

ROOT = Path(__file__).resolve().parents[2]
PAPERS = ("docs", "LICENSE", "README.md", "README.ja.md")
_HERE = Path(__file__).parent
# Explorer cannot unpack past 260 characters, so this leaves 130 for the folder that the user chooses.
_LONGEST_MEMBER = 130


def verified(source: str, sha256: str) -> bytes:
    """Return a file, given by path or URL, if its checksum is the expected one."""
    if source.startswith(("https://", "http://")):
        with urlopen(source, timeout=60) as answer:
            content: bytes = answer.read()
    else:
        content = Path(source).read_bytes()
    if (found := hashlib.sha256(content).hexdigest()) != sha256.strip().lower():
        sys.exit(f"The SHA-256 of {source} is {found}, not {sha256}. Fetch it again, and check both.")
    return content


def python_version(folder: Path) -> str:
    """Return the version, such as ``3.11``, of an unpacked embeddable package."""
    paths = list(folder.glob("python3*._pth"))
    if len(paths) != 1:
        sys.exit("That is not an embeddable package. Use python-3.X.Y-embed-amd64.zip from python.org.")
    minor, program = int(paths[0].stem.removeprefix("python3")), (folder / "python.exe").read_bytes()
    header = int.from_bytes(program[60:64], "little")
    if minor < 11 or program[header : header + 6] != b"PE\0\0\x64\x86":
        sys.exit("The embeddable package must be for amd64, and of Python 3.11 or later.")
    return f"3.{minor}"


def pins_for_windows(requirements: Path, version: str) -> list[str]:
    """Return the pins that apply there. pip would go by the system that it runs on."""
    there = {
        "os_name": "nt",
        "sys_platform": "win32",
        "platform_system": "Windows",
        "platform_machine": "AMD64",
        "python_version": version,
        "python_full_version": f"{version}.0",
    }
    lines = requirements.read_text(encoding="utf-8").splitlines()
    pins = [Requirement(line) for line in lines if line and not line.startswith("#")]
    return [f"{pin.name}{pin.specifier}" for pin in pins if not pin.marker or pin.marker.evaluate(there)]


def install_wheels(pins: Iterable[str], version: str, target: Path) -> None:
    options = ["--platform=win_amd64", f"--python-version={version}", "--only-binary=:all:", "--no-deps"]
    command = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", f"--target={target}"]
    subprocess.run([*command, *options, *pins], check=True)
    # These are scripts for the system that pip ran on.
    shutil.rmtree(target / "bin", ignore_errors=True)


def copy_from_checkout(names: Iterable[str], target: Path) -> None:
    caches = shutil.ignore_patterns("__pycache__")
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, target / name, ignore=caches, dirs_exist_ok=True)
        else:
            shutil.copy(ROOT / name, target / name)


def _assemble(embeddable: bytes, folder: Path) -> None:
    zipfile.ZipFile(io.BytesIO(embeddable)).extractall(folder / "python")
    version = python_version(folder / "python")
    # With this file, Python heeds neither the registry nor PYTHONPATH, so no other Python can interfere.
    paths = next((folder / "python").glob("*._pth"))
    paths.write_text(f"{paths.stem}.zip\n.\n..\\app\n..\\lib\n", encoding="ascii")
    install_wheels(pins_for_windows(ROOT / "requirements.txt", version), version, folder / "lib")
    # The libraries' own tests are a third of the files, and have the longest paths.
    for tests in sorted((folder / "lib").rglob("tests"), reverse=True):
        shutil.rmtree(tests)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    copy_from_checkout(project["tool"]["hatch"]["build"]["targets"]["wheel"]["only-include"], folder / "app")
    copy_from_checkout(PAPERS, folder)
    shutil.copy(_HERE / "launch.py", folder / "app")
    launcher = (_HERE / "portquake.cmd").read_text(encoding="utf-8")
    (folder / "portquake.cmd").write_text(launcher, encoding="cp932", newline="\r\n")
    if version == f"3.{sys.version_info.minor}":
        _compile(folder)
    else:
        print(
            f"Not compiled ahead, so the first start will be slow. Build with Python {version} to avoid that."
        )


def _compile(folder: Path) -> None:
    # By hash, because unpacking changes the files' times.
    mode = py_compile.PycInvalidationMode.CHECKED_HASH
    for part in ("app", "lib"):
        compileall.compile_dir(folder / part, quiet=2, stripdir=str(folder), invalidation_mode=mode)


def build(embeddable: bytes, output: Path) -> Path:
    """Write the zip into the folder ``output``, and return its path."""
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        _assemble(embeddable, folder)
        longest = max((os.fspath(path.relative_to(folder)) for path in folder.rglob("*")), key=len)
        if len(longest) > _LONGEST_MEMBER:
            sys.exit(f"{longest} is too long a path for Explorer to unpack.")
        return Path(shutil.make_archive(str(output / f"portquake-{__version__}-windows"), "zip", folder))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", metavar="PATH_OR_URL", help="python.org's python-3.X.Y-embed-amd64.zip")
    parser.add_argument("--sha256", required=True, help="its checksum")
    parser.add_argument("--output", type=Path, default=ROOT / "dist", metavar="DIR")
    arguments = parser.parse_args()
    bundle = build(verified(arguments.python, arguments.sha256), arguments.output.resolve())
    print(f"{hashlib.sha256(bundle.read_bytes()).hexdigest()}  {bundle}")


if __name__ == "__main__":
    main()
