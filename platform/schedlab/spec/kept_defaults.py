"""A solver as one experiment knows it: with the defaults that the experiment began with."""

import json
from dataclasses import replace
from typing import Any, NamedTuple

from schedlab.messages import warn
from schedlab.store.origin import Origin
from schedlab_instances.model.errors import InputError
from schedlab_instances.model.parameters import Parameter, configure
from schedlab_solvers.solver import Solver


class ChangedDefault(NamedTuple):
    problem: str
    solver: str
    parameter: str
    before: Any
    today: Any


class KeptDefaults:
    """Gives a spec's solvers the defaults in `origin`, or with `move_on` gives `origin` today's."""

    def __init__(self, origin: Origin, move_on: bool = False) -> None:
        self._began_with, self.move_on = origin.defaults, move_on
        self.origin = Origin(dict(origin.defaults)) if move_on else replace(origin, defaults=dict(origin.defaults))
        self.changed: list[ChangedDefault] = []  # only those that the spec relies on

    def apply(self, solver: Solver[Any], set_by_spec: set[str]) -> Solver[Any]:
        key, today = f"{solver.problem}/{solver.name}", configure(solver.parameters, {})
        defaults = dict(today)
        for parameter in solver.parameters if key in self._began_with else ():
            name = parameter.name
            before = _if_valid(parameter, self._began_with[key].get(name, parameter.earlier))
            if before is None and name not in self._began_with[key]:
                warn(f"{solver.name} has a new parameter {name} that states no earlier value, so its runs start again")
            if before is None or before == today[name]:
                continue
            change = ChangedDefault(solver.problem, solver.name, name, before, today[name])
            if name not in set_by_spec and change not in self.changed:
                self.changed.append(change)
            if not self.move_on:
                defaults[name] = before
        self.origin.defaults[key] = defaults
        return replace(solver, parameters=tuple(replace(p, default=defaults[p.name]) for p in solver.parameters))

    def in_force(self, solver: str) -> dict[str, Any]:
        """The kept values, which a spec must state to get the same runs in a new experiment."""
        return {one.parameter: one.before for one in self.changed if one.solver == solver and not self.move_on}

    def tell(self) -> None:
        for solver in () if self.move_on else dict.fromkeys(change.solver for change in self.changed):
            listed = ", ".join(
                f"{change.parameter} = {json.dumps(change.before)} (today {json.dumps(change.today)})"
                for change in self.changed
                if change.solver == solver
            )
            warn(f"{solver} keeps the defaults that this experiment began with: {listed}; --redo-changed takes today's")

    def leaves_behind(self, problem: str, solver: str, params: str) -> bool:
        """Whether a stored configuration rests on a default that the experiment now gives up."""
        values = json.loads(params)
        return self.move_on and any(
            (change.problem, change.solver) == (problem, solver)
            and values.get(change.parameter, change.before) == change.before
            for change in self.changed
        )


def _if_valid(parameter: Parameter, value: Any) -> Any:
    try:
        return parameter.validate(value)
    except InputError:
        return None
