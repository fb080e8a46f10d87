"""The names that ``docs/interface.md`` promises, by the command or route that each belongs to."""

import re

ANYWHERE = "anywhere"

# A unit, and the routes that are not promised.
_NOT_NAMES = ("kyen", "/ui/")
_METHODS = ("GET", "POST", "DELETE")
# A flag, a header, a file's ending, or a word in lower case. Capitals stand for the user's own values.
_NAME = re.compile(r"--[a-z][a-z0-9-]*|\b[A-Z][a-z]+-[A-Z][a-z]+|(?<![\w{])[a-z_][a-z0-9_]*")


def names_in(text):
    return set(_NAME.findall(text))


def promised(page):
    """Return each command, route and Python name with its flags, keys and values."""
    found = {ANYWHERE: set()}
    rows = [re.split(r"(?<!\\)\|", line)[1:-1] or ["", line] for line in page.splitlines()]
    commands = {subject.split()[1] for first, _ in rows for subject in _commands(_spans(first))}
    for first, rest in rows:
        heads = _spans(first)
        subjects = _commands(heads) or _routes(heads) or [ANYWHERE]
        for subject in subjects:
            found.setdefault(subject, set())
        own, previous = found[subjects[0]], ""
        # The first cell may hold flags, a query or keys as well.
        inside = [re.sub(r"^(portquake \w+|[A-Z]+ [^?]*)", "", head) for head in heads if len(subjects) == 1]
        for span in filter(str.strip, [*inside, *_spans(rest)]):
            word, _, options = span.removeprefix("portquake ").partition(" ")
            # Alone, "psi" is a key.
            if word in commands and span != "psi":
                found.setdefault(f"portquake {word}", set()).update(names_in(options))
            elif span.startswith("_"):
                # "`expected_total` with `_low` and `_high`"
                own.add(previous + span)
            elif span not in _NOT_NAMES and "portquake." not in span:
                own |= names_in(span)
                previous = span
    found[ANYWHERE] |= set(re.findall(r"\b[45]\d\d\b", page))
    found |= {name: set() for name in re.findall(r"\bportquake\.\w+", page)}
    return {subject: sorted(names) for subject, names in found.items()}


def _spans(text):
    return re.findall(r"`([^`]+)`", text)


def _commands(heads):
    if not heads or not heads[0].startswith("portquake "):
        return []
    return [
        f"portquake {heads[0].split()[1]}",
        *(f"portquake {head}" for head in heads[1:] if " " not in head),
    ]


def _routes(heads):
    """Spell out the page's short forms: a bare method, another ending, and a path that begins with dots."""
    if not heads or not heads[0].startswith(_METHODS):
        return []
    method, path = heads[0].partition("?")[0].split()
    routes = [f"{method} {path}"]
    for head in heads[1:]:
        if head.startswith("."):
            routes.append(f"{method} {path.rpartition('.')[0]}{head}")
        elif head in _METHODS:
            routes.append(f"{head} {path}")
        else:
            routes.append(head.replace("…", path.rpartition("/")[0]))
    return routes
