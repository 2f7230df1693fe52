"""The answer in words: which configurations may be the best, by how much the first leads, and how sure that is."""

import math
from typing import Any, NamedTuple

from schedlab.analysis.duel import Duel, doubt, figure
from schedlab.analysis.pairs import LEVEL, Contest
from schedlab.analysis.results import Results
from schedlab.analysis.summary import Standing, standings
from schedlab.analysis.targets import describe_targets, targets
from schedlab.messages import counted

_MOST_NAMED = 6


class Verdict(NamedTuple):
    headline: str
    among_best: list[str]  # those that cannot be told from the best, in the order of the ranking
    evidence: list[str]  # sentences

    def __str__(self) -> str:
        return "\n".join([f"{self.headline}.", *self.evidence])


def conclusion(results: Results) -> str:
    """What `run` prints below its ranking."""
    return "\n".join([*(str(verdict(standing)) for standing in standings(results)), describe_targets(targets(results))])


def verdict(standing: Standing) -> Verdict:
    ranking, contest = standing.ranking, standing.contest
    first = ranking.row(0, named=True)
    name = first["configuration"]
    if not ranking["runs"].sum():
        return Verdict("No run has a result", [], [])
    if not contest.is_held:
        return Verdict(
            f"{name} is the only configuration" if ranking.height == 1 else f"{name} ranks first", [name], []
        )

    places = [place for place, rival in enumerate(contest.beaten_by) if rival is None]
    among_best = [contest.order[place] for place in places]
    if (rival := contest.beaten_by[0]) is not None:
        headline = f"{name} ranks first, but the test favours {contest.order[rival]}"
        evidence = [_margin(contest, 0, rival), _why_first(first, ranking.row(rival, named=True))]
    else:
        is_clear = len(places) == 1 and not ranking["missing"].sum()
        headline = f"{name} is the best" if is_clear else f"{name} ranks first, but not beyond doubt"
        if is_clear and ranking["warned"].sum():
            headline += ", but see the warnings about the runs"
        evidence = [_margin(contest, 0, places[1] if len(places) > 1 else 1)]
    if len(places) > 1:
        undecided = [contest.duel(places[0], place) for place in places[1:]]
        evidence = [_tied(among_best, ranking.height), *evidence, doubt(undecided, LEVEL, contest.level_of_one_test)]
        regret = -min(duel.low for duel in undecided)
        if places[0] == 0 and len(places) > 2 and 0 < regret < math.inf:
            evidence.append(f"Picking the first could cost up to {figure(regret)} points against another of them.")
    if missing := ranking["missing"].sum():
        evidence.append(f"With {counted(int(missing), 'run')} still missing, this may change.")
    return Verdict(headline, among_best, [*evidence, _tally(contest)])


def _tied(names: list[str], total: int) -> str:
    if len(names) == total:
        return f"{total:,} of {total:,} configurations cannot be told from the best."
    more = f"; and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
    solver = names[0].partition(" ")[0]
    if all(name.startswith(f"{solver} ") for name in names):  # it need not be repeated
        names = [names[0], *(name.removeprefix(f"{solver} ") for name in names[1:])]
    return f"{len(names):,} of {total:,} cannot be told from the best: {'; '.join(names[:_MOST_NAMED])}{more}."


def _margin(contest: Contest, one: int, other: int) -> str:
    duel = contest.duel(one, other)
    if duel.equal == duel.instances:
        return f"The first ties with {contest.order[other]} on every instance."
    return (
        f"Against {contest.order[other]}, the first is better on {counted(duel.better, 'instance')}, "
        f"equal on {duel.equal:,} and worse on {duel.worse:,} (p = {duel.p:.2g}).\n{_lead(duel)}"
    )


def _lead(duel: Duel) -> str:
    interval = f" (95 % interval {figure(duel.low)} to {figure(duel.high)})" if math.isfinite(duel.low) else ""
    return f"Its lead in mean gap is {figure(duel.lead)} points{interval}."


def _why_first(first: dict[str, Any], rival: dict[str, Any]) -> str:
    if rival["failed"] + rival["missing"] > first["failed"] + first["missing"]:
        return "The ranking and the test disagree: the other ranks lower because more of its runs have no result."
    if rival["zero_missed"] > first["zero_missed"]:
        return "The ranking and the test disagree: the other ranks lower because it misses more optima of zero."
    return "The mean and the ranks disagree: a few instances decide the mean, so neither is shown to be the best."


def _tally(contest: Contest) -> str:
    others = range(1, len(contest.order))
    beaten = sum(contest.beats(0, other) for other in others)
    if not beaten:
        finding = f"not shown to be better than {'the' if len(others) == 1 else 'any'} other"
    elif len(others) == 1:
        finding = "significantly better than the other"
    else:
        finding = f"significantly better than {beaten:,} of the {len(others):,} others"
    return f"The first is {finding} ({contest.method}, at 5 %)."


def record_of(first: dict[str, Any]) -> str:
    """A row of the ranking as a sentence."""
    gap = "" if first["mean_gap"] is None else f"has a mean gap of {figure(first['mean_gap'])} % and "
    reached = f"{first['reached']:,} of {counted(first['instances'], 'instance')}"
    return f"The first {gap}reaches the target on {reached}, in {figure(first['seconds'])} s a run."
