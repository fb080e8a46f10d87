"""A surrogate as a NumPy ``.npz`` file of plain arrays. Nothing in one is ever unpickled."""

import io
import zipfile
import zlib
from typing import Any

import numpy as np

from portquake import limits
from portquake.berths.surrogate import Level, Surrogate
from portquake.errors import InputError

FORMAT = 1

_ARRAYS = ("row_means", "modes", "coefficients", "contributions", "soils", "errors")


def dump_surrogate(model: Surrogate) -> bytes:
    arrays: dict[str, Any] = {
        f"{name}_{i}": getattr(level, name) for i, level in enumerate(model.levels) for name in _ARRAYS
    }
    arrays |= {
        "portquake_surrogate": FORMAT,
        "inputs": model.inputs,
        "nodes": model.nodes,
        "dt_s": model.dt_s,
    }
    np.savez(out := io.BytesIO(), allow_pickle=False, psi=[level.psi for level in model.levels], **arrays)
    return out.getvalue()


def is_surrogate(data: bytes) -> bool:
    return data.startswith(b"PK") and b"portquake_surrogate.npy" in data


def load_surrogate(data: bytes) -> Surrogate:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > 4 * limits.FILE_BYTES:
                raise ValueError("too large")
        with np.load(io.BytesIO(data), allow_pickle=False) as file:
            if int(file["portquake_surrogate"]) > FORMAT:
                raise InputError("store.newer", found=int(file["portquake_surrogate"]))
            levels = (
                Level(float(psi), *(file[f"{name}_{i}"].astype(float) for name in _ARRAYS))
                for i, psi in enumerate(file["psi"])
            )
            model = Surrogate(
                tuple(map(str, file["inputs"])),
                tuple(map(str, file["nodes"])),
                float(file["dt_s"]),
                tuple(levels),
            )
        _check(model)
    except (
        ValueError,
        KeyError,
        IndexError,
        TypeError,
        OSError,
        EOFError,
        MemoryError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise InputError("berths.bad_model", cause=str(error)) from None
    return model


def _check(model: Surrogate) -> None:
    nodes, inputs, steps = len(model.nodes), len(model.inputs), model.levels[0].coefficients.shape[2]
    for level in model.levels:
        count, cases = level.modes.shape[1], len(level.errors)
        shapes = (
            (nodes,),
            (nodes, count),
            (inputs + 1, count, steps),
            (len(level.contributions),),
            (cases, inputs),
            (cases,),
        )
        arrays = [getattr(level, name) for name in _ARRAYS]
        if tuple(array.shape for array in arrays) != shapes or not all(
            a.size and np.isfinite(a).all() for a in arrays
        ):
            raise ValueError("shapes")
    if not (np.diff([0, *(level.psi for level in model.levels)]) > 0).all():
        raise ValueError("psi")
