import numpy as np
import pytest

import examples
from schedlab_instances.catalogue.reference_tables import read_references
from schedlab_instances.generation import generate
from schedlab_instances.model.errors import InputError
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_instances.reading import read_instance
from schedlab_solvers.acceptance.annealing.priced_schedule import Block, Change, load, new_schedule
from schedlab_solvers.acceptance.annealing.pricing import gain
from schedlab_solvers.acceptance.common.packing import orders_of
from schedlab_solvers.acceptance.exact import proof, tree
from schedlab_solvers.acceptance.ils_oas import rvnd
from schedlab_solvers.shared.clock import start_clock

EXACT = ["exact", "lagrangian-bb", "milp", "atif"]
TABLE_1 = AcceptanceInstance.of(
    release=[2, 4, 3, 1],
    processing=[1, 1, 2, 1],
    due=[6, 6, 6, 5],
    deadline=[9, 7, 9, 7],
    revenue=[3, 4, 6, 6],
    weight=[1, 4, 2, 3],
    initial_setup=[1, 2, 2, 1],
    setup=[[0, 1, 2, 3], [2, 0, 1, 1], [1, 1, 0, 1], [1, 1, 1, 0]],
)


def assert_proved(outcome, optimum):
    assert outcome.optimal
    assert outcome.objective == pytest.approx(optimum, abs=2e-4)


@pytest.mark.parametrize("name", EXACT)
def test_table_1_of_the_paper(name):
    assert examples.cost_of(TABLE_1, [3, 1, 0]) == 10
    assert_proved(examples.solve(TABLE_1, name), 13)


@pytest.mark.parametrize("name", EXACT)
@pytest.mark.parametrize("seed", range(25))
def test_exact_methods_agree_with_brute_force(name, seed):
    instance = examples.acceptance(seed, 3 + seed % 4)
    assert_proved(examples.solve(instance, name), examples.most_revenue(instance))


@pytest.mark.parametrize("name", [*EXACT, "auto", "ils-oas"])
def test_an_order_worth_nothing_can_be_the_bridge_between_two_others(name):
    setup = [[0, 0, 50], [50, 0, 0], [50, 50, 0]]
    dates = {"due": [1, 1, 3], "deadline": [1, 2, 3]}
    instance = AcceptanceInstance.of(processing=[1, 1, 1], revenue=[5, 1, 5], weight=[0, 9, 0], setup=setup, **dates)
    assert examples.solve(instance, name).schedule.job.tolist() == [0, 1, 2]


@pytest.mark.parametrize("name", [*EXACT, "auto"])
def test_nothing_fits(name):
    instance = AcceptanceInstance.of(processing=[5, 6], due=[-1, 2], deadline=[-1, 3], revenue=[4, 4], weight=[1, 1])
    outcome = examples.solve(instance, name)
    assert_proved(outcome, 0)
    assert len(outcome.schedule.job) == 0


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize(("scale", "shortest"), [(1, 0), (100_003, 1)], ids=["instant orders", "long horizon"])
def test_exact_is_exact_where_its_network_is_only_a_relaxation(seed, scale, shortest):
    instance = examples.acceptance(seed, 7, scale, shortest)
    assert_proved(examples.solve(instance, "exact", annealing=0), examples.most_revenue(instance))


@pytest.mark.parametrize("seed", range(60))
def test_the_tree_alone_finds_and_proves_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(proof.Proof, "_passes", lambda *_, **__: iter(()))
    monkeypatch.setattr(tree, "_BRANCH_WIDTH", 1)
    settings = {"tau": 0.1, "R": [0.1, 0.5][seed % 2], "resolution": [1, 1, 977][seed % 3]}
    instance = (
        generate("acceptance", 7, seed, settings).instance
        if seed < 40
        else examples.acceptance(seed, 8, shortest=seed % 2)
    )
    assert_proved(examples.solve(instance, "exact", annealing=0), examples.most_revenue(instance))


def test_exact_has_no_limit_of_128_orders():
    blocks = [examples.acceptance(seed, 5) for seed in range(28)]
    shift = np.repeat(200 * np.arange(len(blocks)), 5)  # so far apart that their optima add up
    arrays = {name: np.concatenate([block.arrays()[name] for block in blocks]) for name in blocks[0].arrays()}
    arrays |= {name: arrays[name] + shift for name in ("release", "due", "deadline")}
    arrays["setup"] = np.tile(arrays["initial_setup"], (140, 1))
    for index, block in enumerate(blocks):
        arrays["setup"][5 * index : 5 * index + 5, 5 * index : 5 * index + 5] = block.setup
    assert_proved(examples.solve(AcceptanceInstance.of(**arrays), "exact"), sum(map(examples.most_revenue, blocks)))


def test_at_its_memory_cap_exact_returns_a_valid_bound():
    instance = generate("acceptance", 16, 1, {"tau": 0.3}).instance
    capped, optimum = examples.solve(instance, "exact", memory=0.001), examples.solve(instance, "exact")
    assert optimum.optimal
    assert capped.objective <= optimum.objective + 1e-6 <= capped.bound + 2e-6


@pytest.mark.parametrize("name", ["atif", "lagrangian-bb"])
def test_a_table_beyond_the_memory_is_refused_before_it_is_built(name):
    solver, request = examples.request(generate("acceptance", 100, 1, {"resolution": 50_000}).instance, name)
    with pytest.raises(InputError, match="GiB"):
        solver.admit(request.instance, request.params)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("kind", [rvnd.TWIST, rvnd.INTERCHANGE, 1, 2, 3])
def test_each_neighbourhood_of_ils_oas_finds_its_best_move(seed, kind):
    instance, start = examples.acceptance(seed, 9), list(range(9))
    orders, state = orders_of(instance), rvnd.new_permutation(9, 3, 4)
    rvnd.refresh(orders, state)

    def after(cuts):
        if kind == rvnd.TWIST:
            return start[: cuts[0]] + start[cuts[0] : cuts[3]][::-1] + start[cuts[3] :]
        return examples.moved(start, [cut + 1 for cut in cuts])

    spans = [(first, stop) for first in range(9) for stop in range(first + 2, 10)]
    if kind > 0:
        allowed = [(a, m, m, d) for a, d in spans for m in (a + kind, d - kind) if a < m < d]
    else:
        allowed = [(a, a + 1, d - 1, d) for a, d in spans if kind == rvnd.INTERCHANGE or d - a <= 4]
    best = max(examples.cost_of(instance, sequence) for sequence in [start, *map(after, allowed)])
    assert examples.cost_of(instance, after(rvnd.best_move(orders, state, kind, start_clock(None)))) == pytest.approx(
        best
    )


@pytest.mark.parametrize("seed", range(15))
def test_annealing_prices_a_change_as_the_checker_does(seed):
    instance = generate("acceptance", 10, seed, {"tau": 0.3, "R": 0.9}).instance
    orders, state = orders_of(instance), new_schedule(10)
    accepted = [job for job, _ in instance.best_timing(0, np.argsort(instance.deadline)[:8].tolist())]
    state.worth[:-1] = instance.revenue
    load(orders, state, np.array([*accepted, 10]))
    count, none = len(accepted), (0, 0)
    changes = [(a, (c, d), (b, c), (a, b), d) for a, b, c, d in examples.moves(count)]
    changes += [
        (a, (count + 2, count + 3), (a, b), none, b + gone)
        for a in range(1, count)
        for b in (a, count - 1)
        for gone in (0, 1)
    ]
    for first, *blocks, stop in changes:
        middle = [state.order[position] for low, high in blocks for position in range(low, high)]
        sequence = [*accepted[: first - 1], *middle, *accepted[stop - 1 :]]
        fits = len(instance.best_timing(0, sequence)) == len(sequence)
        true = examples.cost_of(instance, sequence) - examples.cost_of(instance, accepted) if fits else -np.inf
        change = Change(Block(first, stop), *(Block(*block) for block in blocks))
        assert gain(orders, state, change, 0.0, true - 1e-6) == pytest.approx(true)


@pytest.mark.public_data
def test_proved_values_agree_with_the_published_ones(public_data):
    references = read_references(public_data / "reference/cesaret.csv")
    # On 20orders_Tao1R1_5, unbounded multipliers once cost enough precision to close the optimum's branch.
    for path in [
        *sorted(public_data.glob("cesaret/20orders/*/*/*_5.txt")),
        *public_data.glob("cesaret/50orders/Tao9/*/*_1.txt"),
    ]:
        named = read_instance(path)
        outcome, published = examples.solve(named.instance, "exact"), references[named.name]
        assert outcome.optimal
        assert published.value - 1e-3 <= outcome.objective <= published.bound + 1e-3
