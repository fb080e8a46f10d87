"""Install Portquake's requirements in ``.venv`` if need be, then start it or test it.

python scripts/run.py [options of portquake serve]
python scripts/run.py test [options of pytest]
python scripts/run.py check
python scripts/run.py bundle [options of scripts/windows/bundle.py]
python scripts/run.py wine [options of scripts/windows/wine_check.py]
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
CHECKS = (("ruff", "check"), ("ruff", "format", "--check"), ("mypy",), ("lint-imports", "--no-logo"))
WINDOWS_SCRIPTS = {"bundle": "scripts.windows.bundle", "wine": "scripts.windows.wine_check"}


def install(name: str) -> None:
    """Install a requirements file unless this version of it is in, so that later starts need no network."""
    wanted, installed = ROOT / name, ENVIRONMENT / f"installed-{name}"
    if installed.exists() and installed.read_bytes() == wanted.read_bytes():
        return
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    print(f"Installing {name} in {ENVIRONMENT}", flush=True)
    if subprocess.call([PYTHON, "-m", "pip", "install", "--quiet", "-r", wanted]):
        sys.exit("The installation failed. It needs the network the first time.")
    installed.write_bytes(wanted.read_bytes())


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what an older Python would meet first
        sys.exit("Portquake needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        install("requirements-dev.txt")
        pytest = (str(PYTHON), "-m", "pytest", "-n", "2", "--dist", "worksteal", *arguments[1:])
        # NumPy's idle threads would spin on the other worker's core.
        return subprocess.call(pytest, cwd=ROOT, env={"OPENBLAS_NUM_THREADS": "1"} | dict(os.environ))
    if arguments == ["check"]:
        install("requirements-dev.txt")
        return max(abs(subprocess.call([PYTHON.parent / tool, *words], cwd=ROOT)) for tool, *words in CHECKS)
    if arguments and arguments[0] in WINDOWS_SCRIPTS:
        install("requirements-dev.txt")
        module = WINDOWS_SCRIPTS[arguments[0]]
        return subprocess.call(
            [PYTHON, "-m", module, *arguments[1:]], env=os.environ | {"PYTHONPATH": str(ROOT)}
        )
    install("requirements.txt")
    command = [str(PYTHON), str(ROOT / "app.py"), *arguments]
    if os.name != "nt":
        # In this process's place, so that stopping the script stops the server.
        os.execv(command[0], command)
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
