"""Adjusting the p-values of many configurations, so that the chance of any false claim stays at the chosen level."""

import numpy as np

from schedlab_instances.model.schedule import Floats

# Large studies try only this many ranks and sizes of group, which keeps them quick and can only raise a p-value.
_MOST_STEPS = 120


def ryan(p_of_pair: float, p_of_others: Floats) -> float:
    """The adjusted p-value of one pair among k configurations, by the step-down rule of Ryan, Einot, Gabriel, Welsch.

    The pair differs if every group that holds it is shown not to be alike, a group of g at the level α g / k, or
    at α from g = k - 1. Groups of truly alike configurations do not overlap, so their levels add up to α at most.
    A group is tested by Simes's rule (1986) over its g (g - 1) / 2 pairs.

    `p_of_others` holds, for each further configuration, the smaller of its p-values against the two of the pair.
    All other pairs count as p = 1. So the hardest group of each size is known: it takes the largest of these values.
    """
    count = len(p_of_others) + 2
    if count > 3 and p_of_pair * count / 2 >= 1:
        return 1.0
    descending = np.sort(p_of_others)[::-1]
    steps = np.unique(np.geomspace(1, count - 1, _MOST_STEPS).round().astype(int))
    ranks, others = steps, steps - 1  # `others` join the pair in a group

    # Simes's p-value is the least p / rank, times the number of pairs.
    rank_of_pair = 1 + (others - (descending > p_of_pair).sum()).clip(0)
    places = others[:, None] - ranks
    p_at_rank = np.append(descending, np.inf)[places.clip(-1)]  # infinite where the group has no such rank
    least = np.minimum(p_of_pair / rank_of_pair, (p_at_rank / (ranks + (p_of_pair <= p_at_rank))).min(axis=1))

    sizes = np.arange(2, count + 1)
    share_of_level = np.where(sizes >= count - 1, 1, sizes / count)
    factors = sizes * (sizes - 1) / 2 / share_of_level
    # `least` only falls as a group grows, so each size that was tried stands for those up to the next.
    return float(min(1, (least * np.maximum.reduceat(factors, others)).max()))
