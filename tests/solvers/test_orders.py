import pytest

import examples
from schedlab_instances.generation import generate
from schedlab_instances.model.errors import InputError
from schedlab_instances.problems.orders.instance import OrdersInstance

# Each machine has a cheap setup in one direction only, and the directions are opposite.
CROSSED = OrdersInstance.of(processing=[[2, 1], [3, 4]], due=[8, 8], setup=[[[0, 1], [10, 0]], [[0, 10], [1, 0]]])


def naive_rule(instance, name):
    """The rules as the paper and its errata state them."""
    left, sequence = sorted(range(instance.n), key=lambda job: instance.due[job] if name in ("edd", "fp") else job), []

    def index(job):
        machines = range(instance.machines)
        free = [instance.best_timing(machine, sequence)[-1][1] if sequence else 0 for machine in machines]
        last = sequence[-1] if sequence and name == "omdd-s" else None
        ends = [free[i] + instance.setup_time(i, last, job) + instance.processing[i, job] for i in machines]
        return max(max(ends) - max(free), instance.due[job] - max(free))

    def completed(job):
        return examples.cost_of(instance, [*sequence, job, *(other for other in left if other != job)])

    while left:
        sequence.append(left[0] if name == "edd" else min(left, key=completed if name == "fp" else index))
        left.remove(sequence[-1])
    return sequence


@pytest.mark.parametrize("name", ["edd", "omdd", "omdd-s", "fp"])
@pytest.mark.parametrize("seed", range(8))
def test_rules_match_their_naive_twins(name, seed):
    instance = examples.orders(seed, 9, machines=3)
    assert examples.solve(instance, name).schedule.job.tolist() == 3 * naive_rule(instance, name)


def test_fp_without_sight_of_setups_first_chooses_as_if_there_were_none():
    instance = generate("orders", 12, 1, {}).instance
    bare = OrdersInstance.of(processing=instance.processing, due=instance.due)
    blind, seeing = (examples.solve(instance, "fp", sees_setups=sees) for sees in (False, True))
    assert blind.schedule.job[0] == examples.solve(bare, "fp").schedule.job[0]
    assert blind.objective > seeing.objective


@pytest.mark.parametrize("name", ["omdd", "omdd-s", "fp"])
def test_a_rule_without_time_leaves_the_orders_by_due_date(name):
    instance = generate("orders", 12, 1, {}).instance
    assert examples.solve(instance, name, time_limit=1e-9).objective == examples.solve(instance, "edd").objective


@pytest.mark.parametrize("seed", range(12))
def test_models_and_auto_agree_with_brute_force(seed):
    instance = examples.orders(seed, 4)
    optimum, milp = examples.least_cost(instance), examples.solve(instance, "milp")
    assert (milp.objective, milp.optimal) == (optimum, True)
    assert examples.solve(instance, "mfp").objective == examples.least_cost(instance, common=True)
    assert examples.solve(instance, "auto").objective == optimum


@pytest.mark.parametrize("seed", range(10))
def test_auto_finds_the_optimum_on_three_machines(seed):
    instance = generate(
        "orders", 3, seed, {"machines": 3, "setups": "long" if seed % 2 else "medium", "tau": 0.2}
    ).instance
    assert examples.solve(instance, "auto").objective == examples.least_cost(instance)


def test_mfp_claims_nothing_where_separate_sequences_are_better():
    mfp = examples.solve(CROSSED, "mfp")
    assert (mfp.objective, mfp.optimal, mfp.bound, mfp.counters["common_sequence_bound"]) == (5, False, None, 5)
    assert examples.solve(CROSSED, "auto").objective == examples.solve(CROSSED, "milp").objective == 0


def test_mfp_proves_the_optimum_where_there_are_no_setups():
    outcome = examples.solve(generate("orders", 5, 1, {"setups": "none", "tau": 0.8}).instance, "mfp")
    assert outcome.optimal
    assert outcome.bound == outcome.objective > 0


def test_a_model_beyond_the_memory_is_refused_before_it_is_built():
    solver, request = examples.request(generate("orders", 200, 1, {}).instance, "milp")
    with pytest.raises(InputError, match="GiB"):
        solver.admit(request.instance, request.params)
