"""Where a program's answer stands, as its spec says, and reading it from there."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from schedlab.plugins.answer import Answer, Point
from schedlab.plugins.programs.numbers import is_number, last_number, number
from schedlab.plugins.programs.patterns import Findings, groups_of
from schedlab.plugins.programs.sequences import read_schedule
from schedlab_instances.model.checker import check
from schedlab_instances.model.instance import Instance

SKIPPED_FIELD = "_"


@dataclass(frozen=True)
class Reading:
    returns: Literal["sequence", "objective", "solution"]  # a solution goes to the user's checker as it is
    first_job: int = 1
    fields: tuple[str, ...] = ()
    patterns: tuple[str, ...] = ()

    @property
    def names_objective(self) -> bool:
        return "objective" in self.fields or "objective" in groups_of(self.patterns)

    def answer(self, instance: Instance, text: str, findings: Findings, is_file: bool) -> Answer:
        """`text` is the output file, or else standard output. Raises ValueError if the answer is not there."""
        lines = [line for line in text.splitlines() if line.strip()]
        metrics = findings.numbers() | (self._fields_of(lines) if self.fields else {})
        answer = Answer(metrics.pop("objective", None), trace=findings.trace, metrics=metrics)
        if self.returns == "solution":
            answer.solution = text
            if not text:
                raise ValueError("it is empty")
        elif self.returns == "sequence":
            if "sequence" in groups_of(self.patterns):
                text, is_file = _found(findings, "sequence") + "\n", False
                answer.trace = answer.trace or self._scored(instance, findings.sequences)
            answer.solution, answer.warnings = read_schedule(instance, text, self.first_job, is_file)
        elif self.names_objective and answer.objective is None:
            _found(findings, "objective")
        elif answer.objective is None:
            if not lines:
                raise ValueError("it is empty")
            answer.objective, answer.warnings = last_number(lines)
        return answer

    def _scored(self, instance: Instance, sequences: list[tuple[float, str]]) -> list[Point]:
        points = []
        for seconds, text in sequences:
            with suppress(ValueError):  # a search may begin with infeasible ones
                schedule, _ = read_schedule(instance, text, self.first_job, is_file=False)
                points.append((seconds, check(instance, schedule)))
        return points

    def _fields_of(self, lines: list[str]) -> dict[str, float]:
        """The words of the last line. Output that holds the fields and nothing else may spread them over lines."""
        words = lines[-1].split() if lines else []
        if 1 < len(lines) <= len(self.fields):
            spread = " ".join(lines).split()
            words = spread if len(spread) <= len(self.fields) and all(map(is_number, spread)) else words
        if len(words) <= (place := self.fields.index("objective")):
            raise ValueError(f"its last line has no word number {place + 1}")
        named = zip(self.fields, words, strict=False)
        return {name: number(word, name) for name, word in named if name != SKIPPED_FIELD}


def _found(findings: Findings, name: str) -> str:
    if name not in findings.words:
        raise ValueError(f"no line matches the pattern for the {name}")
    return findings.words[name]
