"""How a scenario calls its target runner, as the `command` of a spec."""

import os
import re
import shutil
from pathlib import Path

from schedlab.irace.instances import path_from
from schedlab.irace.lines import words
from schedlab.irace.scenario import Scenario
from schedlab_instances.model.errors import InputError, suggest

_USUAL_LINE = "{configurationID} {instanceID} {seed} {instance} {bound} {targetRunnerArgs}"
_PLACEHOLDERS = {
    "configurationID": "{configuration_id}",
    "instanceID": "{instance_id}",
    "seed": "{seed}",
    "instance": "{instance}",
    "targetRunnerArgs": "{switches}",
}


def command(scenario: Scenario, base: Path) -> list[str]:
    runner = scenario.path("targetRunner", "./target-runner")
    assert runner is not None
    line = scenario.text("targetCmdline", _USUAL_LINE)
    if launcher := scenario.text("targetRunnerLauncher"):
        if scenario.has("targetRunnerLauncherArgs"):  # of irace 3.5, where targetRunnerArgs is the whole usual line
            line = scenario.text("targetRunnerLauncherArgs").replace("{targetRunnerArgs}", _USUAL_LINE)
        line = line if "{targetRunner}" in line else f"{{targetRunner}} {line}"
        program = _launcher(scenario, launcher, base)
    elif os.access(runner, os.X_OK):
        program = _as_program(path_from(base, runner))
    else:
        raise scenario.error("targetRunner", f"{runner} is not executable; use chmod +x, or set targetRunnerLauncher")
    bound = scenario.number("boundMax")
    # The launcher starts in execDir, and must find the runner from there.
    runner_path = path_from(scenario.path("execDir") or scenario.folder, runner)
    values = _PLACEHOLDERS | {"bound": f"{bound:.15g}" if bound else "", "targetRunner": _literal(runner_path)}
    try:
        filled = [_filled(word, values) for word in words(line)]
    except InputError as error:
        raise scenario.error("targetCmdline", str(error)) from None
    if "{switches}" not in filled:
        raise scenario.error("targetCmdline", "needs {targetRunnerArgs} as a word of its own")
    return [_literal(program), *filter(None, filled)]


def _launcher(scenario: Scenario, launcher: str, base: Path) -> str:
    if shutil.which(scenario.folder.absolute() / launcher):
        return launcher if Path(launcher).is_absolute() else _as_program(path_from(base, scenario.folder / launcher))
    if shutil.which(launcher) is None:
        raise scenario.error("targetRunnerLauncher", f"there is no program '{launcher}'")
    return launcher


def _as_program(path: str) -> str:
    return path if os.sep in path else f".{os.sep}{path}"


def _filled(word: str, values: dict[str, str]) -> str:
    pieces = re.split(r"\{(\w+)\}", word)  # text, name, text, ...
    for name in pieces[1::2]:
        if name not in values:
            raise InputError(f"unknown placeholder {{{name}}}; {suggest(name, values)}")
    return "".join(values[piece] if place % 2 else _literal(piece) for place, piece in enumerate(pieces))


def _literal(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")
