"""One run of a program on a worker: hand it the instance, attend to it, and read its answer."""

import hashlib
import json
import math
import tempfile
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from schedlab.plugins.answer import Answer, Checker, judged, with_checker
from schedlab.plugins.opaque import OpaqueInstance
from schedlab.plugins.outcome import StartAgain, UserOutcome, with_warnings
from schedlab.plugins.programs.command import Words, find_program
from schedlab.plugins.programs.patterns import Findings
from schedlab.plugins.programs.process import Output, Stops, is_signalled, run_program
from schedlab.plugins.programs.provenance import Build
from schedlab.plugins.programs.reading import Reading
from schedlab.plugins.programs.scripts import is_code
from schedlab.plugins.rehearsal import Rehearsal
from schedlab.plugins.workplace import OpenWorkplace, Workplace
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.writing import format_instance
from schedlab_solvers.solver import Request, SolverError

_LARGEST_ANSWER = 2**24
_LATE_FACTOR = 1.1


@dataclass(frozen=True)
class Conduct:
    """How the program is treated; each field is the spec's key of that name."""

    format: str = "json"
    grace: float = 1.0
    exit_statuses: tuple[int, ...] = (0,)
    anytime: bool | None = None
    warm_up: bool | None = None


class Runner:
    def __init__(
        self, build: Build, reading: Reading, conduct: Conduct, workplace: Workplace, checker: Checker | None
    ) -> None:
        self._build, self._reading, self._conduct, self._checker = build, reading, conduct, checker
        self._place = OpenWorkplace(workplace)
        self._watch = build.watch(self._place.home)
        self._check = checker.load() if checker else None
        self._rehearsal = Rehearsal(self._solve, is_wanted=bool(conduct.warm_up))
        # A program that is told its limit is trusted to keep it. Any other is tried, until it takes SIGTERM badly.
        self._may_be_anytime = conduct.anytime is None and "time_limit" not in build.command.placeholders
        self._was_rebuilt_last_time = False

    def solve(self, request: Request[Any]) -> UserOutcome:
        self._rehearsal.hold(request)
        self._watch.look()
        version = self._watch.version
        try:
            outcome = self._solve(request)
        finally:
            self._start_again_if_rebuilt()
        if version != self._watch.version:
            version = f"{version}>{self._watch.version}"
        return with_warnings(replace(outcome, version=with_checker(version, self._checker)), self._watch.warnings())

    def _start_again_if_rebuilt(self) -> None:
        """Nobody can tell which build answered. But a program that rebuilds itself in each run must get through."""
        is_rebuilt = any(map(is_code, self._watch.look()))
        is_news = is_rebuilt and not self._was_rebuilt_last_time
        self._was_rebuilt_last_time = is_rebuilt
        if is_news:
            raise StartAgain

    def _solve(self, request: Request[Any]) -> UserOutcome:
        findings, stops = Findings(self._reading.patterns), self._stops(request.time_limit)
        with tempfile.TemporaryDirectory(prefix="schedlab-") as scratch, self._place.visit() as visit:
            answer_file = Path(scratch, "output.txt")
            arguments = self._arguments(request, answer_file, visit.folder)
            output = run_program(arguments, visit.folder, stops, findings.hear if self._reading.patterns else None)
            was_tried = output.stopped_after is not None and output.stopped_after < stops.in_any_case
            try:
                if output.stopped_after is None or was_tried:
                    output.require_status(self._conduct.exit_statuses, "the program")
                answer = self._answer(request.instance, output, answer_file, findings)
            except SolverError:
                if was_tried:
                    self._may_be_anytime = False
                    raise StartAgain from None
                raise
        if output.stopped_after is not None and not was_tried and not self._conduct.anytime:
            answer.warnings.append(
                "the program had to be stopped, and its last answer was taken; anytime = true stops it at the limit"
            )
        return with_warnings(judged(request.instance, answer, output.elapsed, self._check), visit.warnings)

    def _stops(self, limit: float | None) -> Stops:
        if limit is None:
            return Stops()
        latest = limit if self._conduct.anytime else _LATE_FACTOR * limit + self._conduct.grace
        return Stops(limit if self._may_be_anytime else math.inf, latest, self._conduct.grace)

    def _arguments(self, request: Request[Any], answer_file: Path, folder: Path) -> list[str]:
        instance, command = request.instance, self._build.located_command(self._place.home, folder)
        values: dict[str, Any] = {"output": answer_file, "seed": request.seed, "time_limit": request.time_limit}
        values["configuration_id"] = _small_number(json.dumps([request.params, request.time_limit], sort_keys=True))
        if "instance_id" in command.placeholders:
            given = instance.number if isinstance(instance, OpaqueInstance) else None
            values["instance_id"] = _small_number(instance.content_hash()) if given is None else given
        if isinstance(instance, OpaqueInstance):
            values["instance"] = Words([str(instance.handed_over()), *instance.arguments])
        else:
            file = answer_file.with_name("instance.json" if self._conduct.format.startswith("json") else "instance.txt")
            file.write_text(written(instance, self._conduct.format), encoding="utf-8")
            values["instance"] = file
        program, *rest = command.arguments(values, request.params)
        return [find_program(program, self._place.home) or program, *rest]

    def _answer(self, instance: Instance, output: Output, answer_file: Path, findings: Findings) -> Answer:
        is_file = "output" in self._build.command.placeholders
        try:
            text = output.stdout
            if is_file:
                text = _read(answer_file, is_cut_off=output.stopped_after is not None and is_signalled(output.status))
                for line in text.splitlines() if self._reading.patterns else ():
                    findings.hear(line, output.elapsed.seconds)
            return self._reading.answer(instance, text, findings, is_file)
        except (ValueError, OverflowError) as error:
            cause = f"gave no usable {self._reading.returns}: {str(error)[:200]}"
            if output.stopped_after is not None:
                verb = "reached" if self._conduct.anytime else "overran"
                cause = f"{verb} its time limit, was stopped after {output.stopped_after:g} s, and {cause}"
            raise output.failure(f"the program {cause}") from None


@lru_cache(maxsize=2)
def written(instance: Instance, form: str) -> str:
    return format_instance(NamedInstance("instance", instance), form)


def _read(answer_file: Path, is_cut_off: bool) -> str:
    if not answer_file.is_file() or answer_file.stat().st_size > _LARGEST_ANSWER:
        raise ValueError("its output file is missing or huge")
    text = answer_file.read_text("utf-8-sig", "replace")
    if is_cut_off and not text.endswith("\n"):
        raise ValueError("its output file ends in the middle of a line")
    return text


def _small_number(text: str) -> int:
    """From 1 to 2^31 - 1, which any program can read."""
    return 1 + int.from_bytes(hashlib.sha256(text.encode()).digest()[:8]) % (2**31 - 1)
