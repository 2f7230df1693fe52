import tracemalloc
from itertools import permutations, product

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import examples
from schedlab_instances.generation import generate
from schedlab_instances.model.checker import check, lanes_of, objective_of, schedule_of
from schedlab_instances.model.deadlines import MissedDeadlinesError
from schedlab_instances.model.limits import NEVER
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_solvers.parallel import auto
from schedlab_solvers.parallel.annealing import lanes as annealed
from schedlab_solvers.parallel.annealing import pricing, proposals, splitting
from schedlab_solvers.parallel.bounds import lower_bounds
from schedlab_solvers.parallel.choices import machine_choices
from schedlab_solvers.parallel.families import with_families
from schedlab_solvers.parallel.identical.search import search_lists
from schedlab_solvers.parallel.plans import new_best
from schedlab_solvers.parallel.shop import new_shop
from schedlab_solvers.parallel.starts import offer_starts
from schedlab_solvers.parallel.subsets import prove
from schedlab_solvers.parallel.tour.assignment import assign, new_assignment
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.rng import new_stream


def started(instance):
    shop = new_shop(instance)
    best = new_best(shop, start_clock(None))
    offer_starts(instance, shop, best)
    return shop, best


def without_dates(instance, **changes):
    dropped = ("release", "due", "deadline", "breaks")
    arrays = {name: array for name, array in instance.arrays().items() if name not in dropped}
    return ParallelInstance(**arrays | {"objective": {"makespan": 2}} | changes)


def sequences(shop, lanes):
    jobs = lanes.steps["job"].reshape(shop.machines, -1)
    return [row[1 : count + 1].tolist() for row, count in zip(jobs, lanes.totals["count"], strict=True)]


@pytest.fixture
def no_proofs(monkeypatch):
    monkeypatch.setattr(auto, "is_tiny", lambda shop: False)


def test_proofs_bounds_and_deadlines_agree_with_brute_force():
    impossible = 0
    for seed in range(150):
        instance = examples.parallel(seed, 1 + seed % 5, deadlines=seed % 2)
        least = examples.least_cost(instance)
        if least is None:
            impossible += 1
            with pytest.raises(MissedDeadlinesError):
                examples.solve(instance, "auto")
            continue
        shop, best = started(instance)
        bounds = lower_bounds(instance, shop, best.clock)
        assert bounds.objective <= least
        assert prove(shop, bounds, best, best.clock)  # from a poor plan, so that the labels must do the work
        assert (best.score.overshoot, best.score.objective) == (0, least)
        outcome = examples.solve(instance, "auto")
        assert (outcome.objective, outcome.optimal) == (least, True)
    assert 5 < impossible < 50


@pytest.mark.parametrize("method", ["annealing", "loads", "tour"])
def test_each_search_reaches_the_proved_optimum_by_itself(method, monkeypatch):
    reached = []
    for seed in range(25):
        instance = examples.parallel(seed, 7, machines={"tour": 1}.get(method, 2), deadlines=True)
        instance = instance if method == "annealing" else without_dates(instance)
        shop, best = started(instance)
        assert prove(shop, lower_bounds(instance, shop, best.clock), best, best.clock)
        if auto._method(instance) == method and not best.score.overshoot:
            with monkeypatch.context() as patch:
                patch.setattr(auto, "is_tiny", lambda shop: False)
                outcome = examples.solve(instance, "auto", moves=200_000)
            assert outcome.bound <= best.score.objective <= outcome.objective
            reached.append(outcome.objective == best.score.objective)
    assert len(reached) > 10
    assert reached.count(False) <= 1


def test_a_move_is_priced_as_the_checker_would_and_no_bound_hides_it():
    for seed in range(40):
        instance = examples.parallel(seed, 14, deadlines=True)
        (shop, best), stream, choices = started(instance), new_stream(seed), machine_choices(instance)
        lanes, middle = annealed.new_lanes(shop), np.zeros(14, np.int64)
        lanes.rates.overshoot, lanes.rates.work, lanes.rates.makespan = 7, 2, shop.makespan_rate
        annealed.load(shop, lanes, best.plan)

        def charge(instance=instance, shop=shop, lanes=lanes):
            jobs = sequences(shop, lanes)
            timed = lanes_of(instance, schedule_of(instance, jobs))
            missed = sum(max(0, end - instance.deadline[job]) for lane in timed for _, end, job in lane)
            pairs = [(at, *pair) for at, lane in enumerate(jobs) for pair in zip([None, *lane], lane, strict=False)]
            work = sum(instance.setup_time(*pair) + instance.duration(pair[0], pair[2]) for pair in pairs)
            return objective_of(instance, timed) + 7 * missed + 2 * work

        for _ in range(40):
            one, other = proposals.splices(shop, lanes, *proposals.draw_blocks(shop, lanes, choices, stream), middle)
            if one.machine >= 0:
                before, rise = charge(), pricing.price(shop, lanes, middle, one, other, np.inf)
                assert pricing.price(shop, lanes, middle, one, other, rise) == rise
                assert pricing.price(shop, lanes, middle, one, other, rise - 1) > rise - 1
                for splice in {one, other}:
                    pricing.apply(shop, lanes, middle, splice)
                assert charge() - before == rise


def test_a_split_is_the_best_of_all_that_keep_the_order():
    for seed in range(15):
        instance = generate("parallel", 8, seed, {"machines": 2, "unrelated": False, "max_setup": 0}).instance
        (shop, best), splitter = started(instance), splitting.new_splitter(instance)
        lanes = annealed.new_lanes(shop)
        annealed.load(shop, lanes, best.plan)
        splitting.split_anew(shop, lanes, splitter, 0, 1, new_stream(seed))
        splits = (np.array(sides) for sides in product([False, True], repeat=8))
        least = min(examples.cost_of(instance, [splitter.order[side], splitter.order[~side]]) for side in splits)
        assert examples.cost_of(instance, sequences(shop, lanes)) == least


def test_the_relaxation_bounds_and_a_wide_beam_finds_the_proved_optimum():
    closed = 0
    for seed in range(30):
        settings = {"machines": 2 + seed % 3, "unrelated": False, "max_setup": 0, "tau": 0.7}
        instance = generate(
            "parallel", 9, seed, settings | {"objective": ("tardiness", "completion")[seed % 2]}
        ).instance
        (shop, best), (_, proved) = started(instance), started(instance)
        assert prove(shop, lower_bounds(instance, shop, best.clock), proved, best.clock)
        search_lists(instance, shop, best, 1, True, new_stream(seed))  # with next to no annealing
        assert best.score.bound <= proved.score.objective == best.score.objective
        closed += best.score.bound == best.score.objective
    assert closed > 5


def test_the_assignment_is_scipys_and_its_duals_prove_it():
    for seed in range(20):
        distance = np.random.RandomState(seed).randint(0, 3 + 10 * seed, (25, 25))
        np.fill_diagonal(distance, NEVER)
        cities = new_assignment(25)
        assert assign(distance, cities, start_clock(None))
        least = distance[linear_sum_assignment(distance)].sum()
        assert distance[range(25), cities["successor"]].sum() == least == (cities["leaving"] + cities["entering"]).sum()
        assert (distance >= cities["leaving"][:, None] + cities["entering"]).all()


def test_many_jobs_of_few_families_get_the_best_order_of_families():
    random = np.random.RandomState(3)
    matrix = random.randint(10, 20, (6, 6)) * (1 - np.eye(6, dtype=int))  # no detour is shorter
    instance = ParallelInstance.of(processing=[[1] * 600], family=np.arange(600) % 6, family_setup=[matrix])
    least = min(matrix[order[:-1], order[1:]].sum() for order in permutations(range(6)))
    assert examples.solve(instance, "auto", moves=50_000).objective == 600 + least


def test_families_are_found_in_setups_that_are_spelt_out():
    short = generate("parallel", 30, 1, {"families": 4}).instance
    spelt_out = ParallelInstance(**short.arrays(), job_setup=np.arange(30)).spelt_out()
    found = with_families(spelt_out)
    assert found.family_setup.shape == (3, 4, 4)
    assert np.array_equal(found.setup, spelt_out.setup)
    assert with_families(by_job := generate("parallel", 30, 1, {}).instance) is by_job


def test_plain_tardiness_goes_to_its_own_solver(no_proofs):
    one = examples.tardiness(4, 25)
    by_machine = {name: one.arrays()[name][None] for name in ("processing", "setup", "initial_setup")}
    outcome = examples.solve(ParallelInstance(**one.arrays() | by_machine), "auto")
    assert (outcome.objective, outcome.counters["moves"]) == (examples.solve(one, "auto").objective, 0)


def test_tight_deadlines_are_met_where_a_plan_exists():
    settings = {"deadlines": 1.0, "releases": 0.5, "families": 4, "shift": 480, "objective": "setup"}
    instance = generate("parallel", 60, 1, settings).instance
    by_deadline = np.argsort(instance.release + instance.due, kind="stable")
    assert examples.solve(instance, "auto", moves=200_000).objective < examples.cost_of(instance, by_deadline)


def test_tidying_a_plan_copies_no_setups():
    instance = generate("parallel", 300, 1, {"machines": 30}).instance
    instance = type(instance).of(**instance.arrays() | {"due": instance.due + 10**5})
    examples.solve(instance, "auto", moves=1000)
    tracemalloc.start()
    outcome = examples.solve(instance, "auto", moves=1000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert outcome.objective == 0
    assert peak < instance.setup.nbytes / 2


def test_a_plan_with_no_late_job_wastes_no_setups():
    matrix = 5 * (1 - np.eye(3, dtype=int))
    jobs = {"processing": [[1] * 30] * 3, "due": [1000] * 30, "family": np.arange(30) // 2 % 3}
    instance = ParallelInstance.of(**jobs, family_setup=[matrix])
    outcome = examples.solve(instance, "auto")
    assert (outcome.objective, outcome.optimal, outcome.schedule.end.max()) == (0, True, 10)


def test_atcs_follows_its_index():
    instance = generate("parallel", 20, 5, {"machines": 2, "unrelated": False, "max_setup": 0}).instance
    processing, free, waiting, lanes = instance.processing[0], [0, 0], list(range(20)), [[], []]
    while waiting:
        machine = int(np.argmin(free))
        slack = np.maximum(instance.due - processing - free[machine], 0)
        index = instance.weight / processing * np.exp(-slack / (3 * processing.mean()))
        job = waiting.pop(int(index[waiting].argmax()))
        lanes[machine].append(job)
        free[machine] += processing[job]
    assert examples.solve(instance, "atcs", k1=3).objective == check(instance, schedule_of(instance, lanes))


def test_atcs_sees_setups_only_as_far_as_k2_says():
    instance = generate("parallel", 60, 1, {"families": 4, "objective": "setup"}).instance
    assert examples.solve(instance, "atcs", k2=0.01).objective < examples.solve(instance, "atcs", k2=100).objective / 2
