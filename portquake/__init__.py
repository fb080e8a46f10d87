"""Portquake: which ports to inspect first after an earthquake in Japan.

The names in ``__all__`` are the whole Python interface. Every module below this one may change.
"""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from portquake.errors import InputError
from portquake.i18n import ENGLISH
from portquake.version import __version__

__all__ = ["InputError", "__version__", "assess", "psi"]


def psi(paths: Iterable[str | PathLike[str]]) -> dict[str, Any]:
    """Return what ``portquake psi --format json`` prints for some files, folders or archives."""
    from portquake.readers.source import ReadOptions
    from portquake.service.data.oneshot import measure_paths

    return measure_paths(_paths(paths), ReadOptions(), ENGLISH)


def assess(
    paths: Iterable[str | PathLike[str]],
    *,
    ports: str | PathLike[str] | None = None,
    model: Literal["nilim", "lognormal"] = "nilim",
) -> dict[str, Any]:
    """Return what ``portquake assess --format json`` prints, with ``ports`` and ``model`` as its options."""
    from portquake.exports.documents import assessment_document
    from portquake.readers.source import ReadOptions
    from portquake.service.data.oneshot_answer import summary_of_paths

    own_ports = Path(ports) if ports else None
    summary, rejections = summary_of_paths(_paths(paths), ReadOptions(), ENGLISH, own_ports, model)
    return assessment_document(summary.assessment, rejections, ENGLISH)


def _paths(paths: Iterable[str | PathLike[str]]) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | PathLike) else [Path(path) for path in paths]
