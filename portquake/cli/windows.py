"""What a command must do otherwise on Windows. Elsewhere these change nothing."""

import argparse
import ntpath
import sys
from pathlib import Path

from portquake.cli.store_options import data_dir

# Of the 260 characters that a path may have, this leaves 140 for what lies under a folder.
_LONGEST_PLAIN_PATH = 120


def system_language() -> str | None:
    """Return the language of Windows' own menus. It sets no ``LANG``."""
    if sys.platform != "win32":
        return None
    import ctypes
    import locale

    return locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage())


def keep_console_running() -> None:
    """Turn off "QuickEdit", by which a click in the window halts the server at its next line of log."""
    if sys.platform != "win32":
        return
    import ctypes
    from ctypes import wintypes

    standard_input, quick_edit, extended_flags = -10, 0x40, 0x80
    kernel, mode = ctypes.WinDLL("kernel32"), wintypes.DWORD()
    kernel.GetStdHandle.restype = wintypes.HANDLE
    console = wintypes.HANDLE(kernel.GetStdHandle(standard_input))
    if kernel.GetConsoleMode(console, ctypes.byref(mode)):
        kernel.SetConsoleMode(console, mode.value & ~quick_edit | extended_flags)


def allow_long_paths(arguments: argparse.Namespace) -> None:
    """Lift the limit on each long path that was given. For the whole PC, that takes an administrator."""
    if sys.platform != "win32":
        return
    if "data_dir" in arguments:
        arguments.data_dir = data_dir(arguments)
    for name, value in vars(arguments).items():
        if isinstance(value, Path):
            setattr(arguments, name, Path(unlimited(str(value))))
        elif isinstance(value, list):
            value[:] = [Path(unlimited(str(item))) if isinstance(item, Path) else item for item in value]


def unlimited(path: str) -> str:
    """Return a long path in the form to which Windows applies no limit, and a short one as it is."""
    whole = ntpath.abspath(path)
    if len(whole) <= _LONGEST_PLAIN_PATH or whole.startswith(("\\\\?\\", "\\\\.\\")):
        return path
    return f"\\\\?\\UNC{whole[1:]}" if whole.startswith("\\\\") else f"\\\\?\\{whole}"
