"""How often the verdict's tests claim a false difference or find a true one, and how often its intervals hold.

    python experiments/benchmarks/false_claims.py [TRIALS]

The gaps are simulated with fixed seeds, so the figures do not depend on the machine.
"""

import sys

import numpy as np

from schedlab.analysis.duel import Matrices
from schedlab.analysis.intervals import lead_interval
from schedlab.analysis.pairs import Contest
from schedlab.analysis.statistics import mean_interval
from schedlab_dashboards.tables import Table

RANDOM = np.random.default_rng(1)
# How each kind of gap is drawn, and its mean.
KINDS = {
    "normal": (lambda shape: RANDOM.normal(size=shape), 0),
    "exponential": (lambda shape: RANDOM.exponential(size=shape), 1),
    "lognormal": (lambda shape: RANDOM.lognormal(size=shape), np.exp(0.5)),
    "Student, 2 degrees": (lambda shape: RANDOM.standard_t(2, size=shape), 0),
    "70 % zeros": (lambda shape: RANDOM.exponential(size=shape) * (RANDOM.random(shape) < 0.3), 0.3),
}


def contest(gaps):
    ranked = gaps[:, np.argsort(gaps.mean(axis=0))]
    return Contest(Matrices(ranked, ranked), list(map(str, range(gaps.shape[1]))))


def false_claims(trials):
    counts = (2, 8, 12, 40)

    def rate(draw, count):
        return 100 * np.mean([set(contest(draw((30, count))).beaten_by) != {None} for _ in range(trials)])

    rows = [[kind, *(rate(draw, count) for count in counts)] for kind, (draw, _) in KINDS.items()]
    headers = ["gaps", *(f"{count} configurations" for count in counts)]
    return Table("Studies of identical configurations on 30 instances with any claim, %", headers, rows)


def power(trials):
    rows = []
    for instances, advantage in ((12, 3.0), (20, 1.5), (30, 1.0), (30, 1.5)):
        shift = advantage * (np.arange(40) == 0)
        tables = [contest(RANDOM.normal(size=(instances, 40)) - shift).table() for _ in range(trials // 10)]
        found = [100 * np.mean([(table[p] < 0.05).mean() for table in tables]) for p in ("p_adjusted", "p_holm")]
        rows.append([instances, advantage, *found])
    headers = ["instances", "advantage, in standard deviations", "schedlab", "Holm"]
    return Table("Of 39 others, the share that one truly better configuration is shown to beat, %", headers, rows)


def coverage(trials):
    sizes = (10, 30, 100)

    def share(draw, mean, size):
        samples = draw((4 * trials, size))
        held = (np.mean([low <= mean <= high for _, low, high in map(way, samples)]) for way in ways)
        return "{:.1f} ({:.1f})".format(*(100 * value for value in held))

    ways = (lead_interval, mean_interval)
    rows = [[kind, *(share(draw, mean, size) for size in sizes)] for kind, (draw, mean) in KINDS.items()]
    headers = ["differences", *(f"{size} instances" for size in sizes)]
    return Table("95 % intervals that hold the true lead, % (Student's alone)", headers, rows)


if __name__ == "__main__":
    for measure in (false_claims, power, coverage):
        print(measure(int(sys.argv[1]) if sys.argv[1:] else 4000).render("markdown"), flush=True)
