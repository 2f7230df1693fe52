"""Sharing effort between activities without looking at a clock."""

from collections.abc import Callable, Iterator

Share = float | Callable[[], float]  # a function is asked after each step, and must not give 0


def interleave(*activities: tuple[Iterator[int], Share]) -> Iterator[int]:
    """Advance whichever (activity, share) is furthest behind its share. Activities yield their effort."""
    spent = {index: 0.0 for index, (_, share) in enumerate(activities) if share}
    while spent:
        index = min(spent, key=spent.__getitem__)
        steps, share = activities[index]
        effort = next(steps, None)
        if effort is None:
            del spent[index]
        else:
            spent[index] += effort / (share() if callable(share) else share)
            yield effort
