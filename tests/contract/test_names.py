import json
import re

import pytest

from tests.contract.inputs import FILES
from tests.contract.names import ANYWHERE, names_in, promised
from tests.contract.product import checkout
from tests.contract.record import load
from tests.contract.scenarios import GROUPS

STEPS = [step for group in GROUPS for recording in load(group).values() for step in recording["steps"]]
PROMISES = [(subject, names) for release in load("names").values() for subject, names in release.items()]

# A drill is started on a page, and no promised command or route makes one.
OUT_OF_REACH = {"GET /api/v1/events": {"drill"}}


def subject_of(step):
    words = step["do"].replace("python app.py", "portquake serve").partition("?")[0].split()
    return " ".join(words[:2])


def exercised(steps):
    # Status 2 is a usage error, which a flag that does not exist would give too.
    text = json.dumps([step for step in steps if step.get("status") != 2], ensure_ascii=False)
    headers = [
        content.partition("\n")[0]
        for name, content in FILES.items()
        if name.endswith(".csv") and name in text
    ]
    return names_in(" ".join([text, *headers])) | set(re.findall(r'"status": (\d+)', text))


@pytest.mark.parametrize(("subject", "names"), PROMISES, ids=[subject for subject, _ in PROMISES])
def test_every_released_name_is_exercised(subject, names):
    steps = [step for step in STEPS if subject in (ANYWHERE, subject_of(step)) and "--help" not in step["do"]]
    assert any(step.get("status", 0) in (0, 200, 201) for step in steps)
    seen = exercised(STEPS if subject == ANYWHERE else steps)
    assert set(names) - seen == OUT_OF_REACH.get(subject, set())


def test_the_page_still_promises_what_it_did():
    today = promised((checkout() / "docs" / "interface.md").read_text(encoding="utf-8"))
    assert PROMISES
    assert {subject for subject, _ in PROMISES} <= set(today)
    assert {name for _, names in PROMISES for name in names} <= set().union(*today.values())
