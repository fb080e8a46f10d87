"""Compare a result with its recording, allowing what the promise allows."""

import math

# Two machines' linear algebra differs in the last digits, and an optimiser stops a little earlier or later.
TOLERANCE = 1e-4

# More ports bring more near misses, and a new check brings a new flag or warning.
_MAY_GROW = (".flags", ".suggestions", ".warnings")


def differences(recorded, actual, path="", within=TOLERANCE):
    """Yield a line for each thing recorded that ``actual`` lacks or has changed."""
    if isinstance(recorded, dict) and isinstance(actual, dict):
        for key, value in recorded.items():
            if key in actual:
                yield from differences(value, actual[key], f"{path}.{key}", within)
            else:
                yield f"{path}.{key}: missing"
    elif isinstance(recorded, list) and isinstance(actual, list):
        if path.endswith(_MAY_GROW):
            yield from (f"{path}: {item!r} is missing" for item in recorded if item not in actual)
        elif len(recorded) != len(actual):
            yield f"{path}: had {len(recorded)} items, has {len(actual)}"
        else:
            for index, pair in enumerate(zip(recorded, actual, strict=True)):
                yield from differences(*pair, f"{path}[{index}]", within)
    elif not _is_same(recorded, actual, within):
        yield f"{path}: was {recorded!r}, is {actual!r}"


def _is_same(recorded, actual, within):
    types = {type(recorded), type(actual)}
    if float in types and types <= {int, float}:
        return math.isclose(recorded, actual, rel_tol=within, abs_tol=within / 10)
    return len(types) == 1 and recorded == actual


def broken_promises(recorded_steps, steps):
    broken = []
    for recorded, step in zip(recorded_steps, steps, strict=True):
        broken += differences(recorded, step, f"`{recorded['do']}` ", recorded.get("within", TOLERANCE))
    return broken
