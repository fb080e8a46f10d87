"""Each public function of these modules is a scenario. Those of a module with ``SERVER`` share that server."""

import inspect
from contextlib import nullcontext

from tests.contract.product import serving
from tests.contract.scenarios import calculators, operations, readings, routes
from tests.contract.session import Session

GROUPS = {"readings": readings, "calculators": calculators, "routes": routes, "operations": operations}


def scenarios_of(group):
    module = GROUPS[group]
    return {
        name: function
        for name, function in vars(module).items()
        if inspect.isfunction(function) and function.__module__ == module.__name__ and name[0] != "_"
    }


def server_of(group, folder):
    line = getattr(GROUPS[group], "SERVER", None)
    return serving(line, folder) if line else nullcontext()


def play(group, name, folder, server):
    session = Session(folder, server)
    scenarios_of(group)[name](session)
    return session.steps
