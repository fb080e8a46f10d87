"""An officer's night, through the routes. Every reading in it is invented."""

import io

FORESHOCK = ("2030-01-01 16:06:06", 5.5)
MAIN = ("2030-01-01 16:10:22", 7.6)
AFTERSHOCK = ("2030-01-01 16:18:42", 4.5)
NEXT_DAY = ("2030-01-02 09:00:00", 6.4)

KANAZAWA, NIIGATA, WAJIMA, NANAO = "JPKNZ", "JPKIJ", "JPWJM", "JPNNO"
REASSURING = ("none", "clear")


def table(quake=None, /, **psi):
    """Return a PSI table of ports by code, dated if there is an earthquake."""
    if quake is None:
        return "port,psi\n" + "".join(f"{port},{value}\n" for port, value in psi.items())
    rows = (f"{quake[0]},{quake[1]},{port},{value}\n" for port, value in psi.items())
    return "origin_time,magnitude,port,psi\n" + "".join(rows)


class Night:
    def __init__(self, client):
        self.client, self.sent = client, 0

    def create(self, name="Test", **fields):
        return self.client.post("/api/v1/events", json={"name": name, **fields}).json["id"]

    def send(self, content, event=None, name=None, **fields):
        """Hand in a file, or several by name, to an event or to be sorted. Return the receipt."""
        self.sent += 1
        files = content if isinstance(content, dict) else {name or f"{self.sent}.csv": content}
        parts = [(io.BytesIO(c.encode() if isinstance(c, str) else c), n) for n, c in files.items()]
        address = f"/api/v1/events/{event}/files" if event else "/api/v1/files"
        answer = self.client.post(address, data={"files": parts, **fields})
        assert answer.status_code == 200, answer.json
        return answer.json

    def shock(self, quake, /, **psi):
        """Hand in one earthquake's table, and return its event."""
        return self.send(table(quake, **psi))["filed"][-1]["event"]

    def report(self, event, port, **fields):
        return self.client.post(f"/api/v1/events/{event}/reports", json={"port": port, **fields})

    def clear(self, event, port):
        answer = self.report(event, port, surveyed_m=1000, total_m=1000, found=0)
        assert answer.status_code == 201, answer.json
        return answer.json["id"]

    def situation(self):
        return self.client.get("/api/v1/situation").json

    def port(self, code, event=None):
        found = self.client.get(f"/api/v1/events/{event}/ports").json if event else self.situation()
        return next(port for port in found["ports"] if port["code"] == code)

    def action(self, code):
        return self.port(code)["action"]

    def shown(self):
        """Return what the wall follows."""
        return self.client.get("/ui/pulse").json["event"]
