from contextlib import ExitStack
from functools import cache

import pytest

from tests.contract.compare import broken_promises
from tests.contract.record import load
from tests.contract.scenarios import GROUPS, play, scenarios_of, server_of

# From both sides, so that neither a scenario nor a recording can be dropped in silence.
CASES = [(group, name) for group in GROUPS for name in scenarios_of(group) | load(group)]


@pytest.fixture(scope="module")
def server_for(tmp_path_factory):
    with ExitStack() as stack:
        yield cache(lambda group: stack.enter_context(server_of(group, tmp_path_factory.mktemp(group))))


@pytest.mark.parametrize(("group", "name"), CASES)
def test_what_was_released_still_holds(group, name, server_for, tmp_path):
    recordings = load(group)
    assert name in recordings, "Not recorded yet: see README.md"
    broken = broken_promises(recordings[name]["steps"], play(group, name, tmp_path, server_for(group)))
    assert not broken, "\n".join(broken)
