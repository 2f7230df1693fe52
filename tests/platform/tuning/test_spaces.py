import pytest

from schedlab import InputError, Parameter
from schedlab.spec.keys.space import Dimension, Sample
from schedlab.spec.space import Space


def space_of(forbidden=(), rounds_to_range=True, **entries):
    dimensions = {name: Dimension(**keys) for name, keys in entries.items()}
    declared = [Parameter(name, "text" if one.listed else "real", one.typical) for name, one in dimensions.items()]
    return Space(dimensions, forbidden, declared, {}, rounds_to_range)


def values(space, name, count=200):
    return [params[name] for params in space.sample(Sample(count=count))]


@pytest.mark.parametrize("ends", [[0.9999, 0.999999], [1000, 1000.5], [-1.00001, -1], [1e-9, 2e-9], [0, 1]])
@pytest.mark.parametrize("log", [False, True])
def test_a_range_keeps_its_values_however_narrow_it_is(ends, log):
    drawn = values(space_of(x={"real": ends, "log": log and ends[0] > 0}), "x", 500)
    assert len(drawn) == 500
    assert ends[0] <= min(drawn) < max(drawn) <= ends[1]


def test_a_wide_range_is_rounded_as_in_the_first_release():
    entry = {"real": [0.5, 1]}
    assert values(space_of(x=entry), "x") == values(space_of(x=entry, rounds_to_range=False), "x")


def test_the_earlier_rounding_is_kept_and_named(capsys):
    space = space_of(x={"real": [0.9999, 0.999999]}, rounds_to_range=False)
    assert sorted(params["x"] for params in space.sweep_sample(Sample(count=32))) == [0.9999, 0.999999]
    said = capsys.readouterr().err
    assert "holds only 2 allowed points" in said
    assert "leaves x few values" in said


def test_digits_are_decimal_places():
    assert sorted(values(space_of(x={"real": [100, 100.3], "digits": 1}), "x")) == [100, 100.1, 100.2, 100.3]


@pytest.mark.parametrize("end", ["ants - 1", "R: min(ants - 1, 50)"])
def test_a_range_may_end_at_another_parameter(end):
    space = space_of(rank={"integer": [2, end]}, ants={"integer": [1, 5]})
    points = space.sample(Sample(count=50))
    assert sorted((p["ants"], p["rank"]) for p in points) == [(3, 2), (4, 2), (4, 3), (5, 2), (5, 3), (5, 4)]
    assert all(space.decode(space.encode(params)) == params for params in points)


def test_r_conditions_see_an_inactive_parameter_as_missing():
    space = space_of(
        way={"choice": ["a", "b"]},
        depth={"integer": [1, 3], "when": "way == 'a'"},
        own={"integer": [1, 3], "when": "way == 'b' or depth == 1"},
        r={"integer": [1, 3], "when": "R: way == 'b' | depth == 1"},
        forbidden=["R: depth == 2"],
    )
    params = space.completed({"way": "b"})
    assert (params["depth"], space.inactive(params), space.allows(params)) == (2, {"depth", "own"}, True)
    assert not space.allows(space.completed({"way": "a"}))


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"integer": [1, 5], "digits": 2}, "takes digits"),
        ({"real": [1, "nobody"]}, "unknown parameter 'nobody'"),
        ({"real": [1, "x"]}, "depend on each other"),
    ],
)
def test_a_faulty_entry_is_refused(entry, cause):
    with pytest.raises(InputError, match=cause):
        space_of(x=entry)
