"""What a scenario works with. Each call does one thing, and notes its outcome as a step."""

import json
import re

from tests.contract.inputs import FILES
from tests.contract.outline import outline, read_csv, read_file
from tests.contract.product import run_command


def has_kana(text):
    """Tell Japanese from English, which may quote a port's name in kanji."""
    return bool(re.search("[ぁ-んァ-ン]", text))


class Session:
    """``values`` fills the ``{names}`` of a command or route; ``ports`` are those whose rows are pinned."""

    def __init__(self, folder, server=None):
        self.folder, self.server = folder, server
        self.steps, self.values, self.ports = [], {}, ()
        for name, content in FILES.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        if server:
            self.values["store"] = server.folder / "store"
            self.steps.append({"do": server.line, "status": 0})

    def note(self, do, result):
        self.steps.append({"do": do, "result": outline(result, self.ports)})

    def run(self, line, *, stdin="", pick=None, within=None):
        """Run a command. ``pick`` takes the part to pin; ``within`` is the tolerance of a random method."""
        words = [word.format(**self.values) for word in line.split()]
        status, out, err = run_command(words, self.folder, stdin)
        step = {"do": f"portquake {line}", "status": status}
        if within:
            step["within"] = within
        result = out
        if status == 0 and "--format json" in line:
            result = json.loads(out)
            for rejection in result.get("rejected", ()):
                assert rejection["reason"] in err, f"`{line}` left a rejection out of standard error"
        elif status == 0 and "--format csv" in line:
            result = read_csv(out)
        if isinstance(result, str):
            step["stdout"] = "<text>" if out else ""
        else:
            step["stdout"] = outline(pick(result) if pick else result, self.ports)
        if status != 0:
            step["stderr_lines"] = len(err.splitlines())
        self.steps.append(step)
        return err if status != 0 else result

    def read(self, name):
        """Pin a file that a command wrote."""
        self.note(f"read {name}", read_file(name.rpartition(".")[2], (self.folder / name).read_bytes()))

    def ask(self, route, body=None, *, files=(), headers=None, pick=None):
        """Send a request. With ``files`` it is multipart, and ``body`` holds its other fields."""
        method, path = route.split()
        options = {"headers": {name: text.format(**self.values) for name, text in (headers or {}).items()}}
        if body:
            filled = {name: self.values[v[1:-1]] if str(v)[0] == "{" else v for name, v in body.items()}
            options["data" if files else "json"] = filled
        options["files"] = [("files", (name, (self.folder / name).read_bytes())) for name in files]
        answer = self.server.request(method, path.format(**self.values), **options)
        media_type = answer.headers.get("Content-Type", "").partition(";")[0]
        sent = {"headers": headers, "body": body, "files": list(files)}
        step = {"do": route} | {name: value for name, value in sent.items() if value}
        step |= {"status": answer.status_code, "type": media_type}
        result = answer.content
        if media_type == "application/json":
            result = answer.json()
            step["answer"] = outline(pick(result) if pick and answer.ok else result, self.ports)
        elif ending := re.search(r"\.(\w+)$", path):
            step["answer"] = outline(read_file(ending[1], result), self.ports)
        self.steps.append(step)
        return result

    def new_event(self, name, headers=None, **origin):
        event = self.ask("POST /api/v1/events", {"name": name, **origin}, headers=headers)
        self.values["id"] = event["id"]
        return event


def only(*keys):
    return lambda document: {key: document[key] for key in keys}
