"""Teams and their phones, for the tests of the inspector's page."""

import io
import secrets

from PIL import Image

from portquake.journal.inspections import VisitSet
from portquake.service.inspections.team_links import secret_for

TEAM = "A班"


def link_for(workspace, event, *ports, team=TEAM):
    """Send a team to some ports, and return the secret of its link."""
    for port in ports:
        workspace.database.record(event, VisitSet(port, "assigned", team))
    return secret_for(workspace, event, team)


def photo(size=(64, 48), **options):
    """Noise, which is the hardest picture to make small."""
    file = io.BytesIO()
    Image.effect_noise(size, 30).convert("RGB").save(file, "JPEG", quality=95, **options)
    return file.getvalue()


class Phone:
    """Makes the requests that the page's script makes."""

    def __init__(self, client, secret):
        self.client, self.headers = client, {"Portquake-Link": secret}

    def check(self, **query):
        return self.client.get("/ui/report", query_string=query, headers=self.headers)

    def write(self, port, **fields):
        state = self.check().json
        known = {
            "event": state["event"],
            "seen": state["revision"],
            "made_s": state["now_s"],
            "key": secrets.token_hex(16),
        }
        return {**known, "port": port, "berth": "No. 1", "state": "0", "use": "usable", **fields}

    def send(self, report, *photos):
        files = [(io.BytesIO(content), "1.jpg") for content in photos]
        body = {"data": {**report, "files": files}} if photos else {"json": report}
        return self.client.post("/ui/report", headers=self.headers, **body)
