"""From a scenario and the files that it names to the text of a spec."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from schedlab.irace import instances, runner
from schedlab.irace.configurations import read_configurations
from schedlab.irace.parameters import ParameterFile, read_parameters
from schedlab.irace.scenario import Scenario
from schedlab.messages import counted
from schedlab.spec.keys.space import Sample
from schedlab.spec.toml_text import toml_document
from schedlab_instances.files.text import read_text
from schedlab_instances.model.errors import InputError, located

_SEEDS = 2000  # a tuning's seed times a million must stay below 2^31, as irace's seeds do


@dataclass(frozen=True)
class Translation:
    text: str
    workers: int  # as many as irace would use
    notes: list[str]


def is_scenario(path: Path) -> bool:
    """A spec may have any name, but it always has a solver."""
    if path.suffix.lower() == ".toml":
        return False
    with located(path):
        return not re.search(r"^\s*(\[+\s*solver\b|solver\s*[=.])", read_text(path), re.MULTILINE)


def translate(path: Path, base: Path | None = None) -> Translation:
    """The spec's paths start at `base`, which is by default the scenario's folder."""
    scenario, base = Scenario(path), base or path.parent
    parameter_file = scenario.path("parameterFile", "./parameters.txt")
    assert parameter_file is not None
    parameters = read_parameters(parameter_file, scenario.path("forbiddenFile"), scenario.whole_number("digits", 0, 15))
    notes = scenario.notes() + parameters.notes
    defaults, *initial = _starting_points(scenario, parameters, notes)
    training, held_out = _instances(scenario, base, notes)
    if scenario.number("boundMax") and scenario.number("maxTime") and not scenario.has("capping"):
        notes.append("boundMax: every run gets the whole of it, as runs are not capped")
    working_folder = os.path.normpath(
        instances.path_from(base, (scenario.path("execDir") or scenario.folder).resolve())
    )
    document = {
        "name": path.stem.lstrip(".")[:100] or "scenario",
        "instances": training,
        "timeout": scenario.number("targetRunnerTimeout") or None,
        "retries": scenario.whole_number("targetRunnerRetries", 0, 100) or 0,
        "problem": {"objective": "minimise"},
        "tune": _tune_table(scenario)
        | ({"test_instances": held_out} if held_out else {"holdout": 0})
        | {"initial": initial or None},
        "solver": [
            {
                "name": "target-runner",
                "command": runner.command(scenario, base),
                "folder": None if working_folder == "." else working_folder,
                "fields": ["objective", "seconds"],
                "params": defaults,
                "forbidden": parameters.forbidden or None,
                "switches": parameters.switches,
                "space": parameters.dimensions,
            }
        ],
    }
    return Translation(toml_document(document), scenario.whole_number("parallel") or 1, notes)


def _tune_table(scenario: Scenario) -> dict[str, Any]:
    runs = scenario.whole_number("minExperiments") or scenario.whole_number("maxExperiments") or None
    seconds = scenario.number("maxTime") or None
    if (runs is None) == (seconds is None):
        raise InputError(f"{scenario.file}: set either maxExperiments or maxTime, as the budget")
    first_test, seed = scenario.whole_number("firstTest", 2), scenario.whole_number("seed", -(2**31))
    if runs is not None and runs < (least := 2 * (first_test or 5)):
        raise scenario.error("maxExperiments", f"must be at least {least}, for two candidates")
    return {
        "budget": runs,
        "budget_seconds": seconds,
        "seed": None if seed is None else seed % _SEEDS,
        "first_test": first_test,
        "confidence": scenario.number("confidence", 0.01, 0.9999),
        "front": False,  # irace's users expect no runs on the test instances but those of the test
        "deterministic": bool(scenario.number("deterministic", 0, 1)) or None,
    }


def _starting_points(scenario: Scenario, parameters: ParameterFile, notes: list[str]) -> list[dict[str, Any]]:
    """The first one serves as the defaults."""
    space, path = parameters.space, scenario.path("configurationsFile")
    if path and (configurations := read_configurations(path, space)):
        return configurations
    centre = space.decode(np.full(len(space.axes), 0.5))
    stand_in = "the centre of the space" if centre else "a random point"
    notes.append(f"without an initial configuration, {stand_in} stands in for the defaults")
    return [space.active(centre or space.sample(Sample(count=1, method="random"))[0])]


def _instances(scenario: Scenario, base: Path, notes: list[str]) -> tuple[list[instances.Entry], list[instances.Entry]]:
    training, tests = instances.training_instances(scenario, base), instances.test_instances(scenario, base)
    held_out = instances.unlike(tests, training, base)
    if len(held_out) < len(tests):
        notes.append(f"the test leaves out {counted(len(tests) - len(held_out), 'instance')} that the tuning uses too")
    for number, entry in enumerate([*training, *held_out], 1):
        entry["id"] = number
    return training, held_out
