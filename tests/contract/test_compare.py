import pytest

from tests.contract.compare import differences
from tests.contract.outline import outline

A = {"code": "A", "rank": 1, "psi": 64.5, "found": 0, "flags": ["spike"], "pinned": None}
B = A | {"code": "B", "rank": 2}
RELEASED = {"ports": [A, B], "revision": 7, "error": "Some words"}


def changes(document):
    return list(differences(outline(RELEASED, ("A", "B")), outline(document, ("A", "B"))))


@pytest.mark.parametrize(
    "change",
    [
        {"new": 1},
        {"revision": 90, "error": "Other words"},
        {"ports": [A | {"psi": 64.5001, "flags": ["new", "spike"], "new": 1}, B]},
        {"ports": [A, B | {"code": "NEW"}, B | {"rank": 3}]},
    ],
)
def test_what_the_promise_allows_passes(change):
    assert changes(RELEASED | change) == []


@pytest.mark.parametrize(
    "change",
    [
        {"revision": "7"},
        {"error": ""},
        {"ports": [A]},
        {"ports": [B | {"rank": 1}, A | {"rank": 2}]},
        {"ports": [A | {"psi": 64.6}, B]},
        {"ports": [A | {"psi": "64.5"}, B]},
        {"ports": [A | {"found": False}, B]},
        {"ports": [A | {"flags": []}, B]},
        {"ports": [{key: value for key, value in A.items() if key != "pinned"}, B]},
    ],
)
def test_any_other_change_is_caught(change):
    assert changes(RELEASED | change)


def test_ports_out_of_rank_order_are_caught():
    with pytest.raises(AssertionError, match="rank order"):
        outline([A | {"rank": None}, B | {"rank": 1}])
