import json

import pytest

import examples
from schedlab_instances.model.errors import InputError
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.reading import read_instance
from schedlab_instances.writing import format_instance

VALLADA = "3 2 1\n2\n0 4 1 6\n1 3 0 5\n0 2 1 3\nSSD\nM0\n0 1 2\n3 0 4\n5 6 0\nM1\n0 1 1\n1 0 1\n1 1 0\n"
PESSOA = "4\n3 5 2 7\n2 5 1 8\n1 2 3 4\n"
TSPLIB = (
    "NAME: three\nTYPE: ATSP\nCOMMENT: Asymmetric TSP (made,up)\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
    "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n9999 1 0\n5 9999 5\n0 1\n9999\nEOF\n"
)


@pytest.fixture
def read(tmp_path):
    def read(text, name="shop.txt"):
        (tmp_path / name).write_text(text if isinstance(text, str) else json.dumps({"problem": "parallel"} | text))
        return read_instance(tmp_path / name)

    return read


def test_vallada_pairs_name_their_machines(read):
    instance = read(VALLADA).instance
    assert instance.processing.tolist() == [[4, 5, 2], [6, 3, 3]]
    assert examples.cost_of(instance, [[2, 0], [1]]) == 2 + 5 + 4


def test_pessoa_takes_its_machines_from_the_name(read):
    instance = read(PESSOA, "wt4-2m-1.txt").instance
    assert examples.cost_of(instance, [[0, 1], [2, 3]]) == 2 * 2 + 5 * 6 + 8 * 5


def test_a_tsplib_objective_is_the_closed_tour(read):
    assert [examples.cost_of(read(TSPLIB).instance, order) for order in ([0, 1], [1, 0])] == [1 + 5 + 0, 0 + 1 + 5]


def test_a_tsplib_triangle_is_symmetric(read):
    text = TSPLIB.replace("FULL_MATRIX", "UPPER_ROW").partition("9999")[0] + "1 2\n4\n"
    assert examples.cost_of(read(text).instance, [1, 0]) == 7


@pytest.mark.parametrize(("text", "form"), [(VALLADA, "vallada"), (TSPLIB, "tsplib")])
def test_a_format_reads_what_it_writes(read, text, form):
    assert read(format_instance(read(text), form)).content_hash() == read(text).content_hash()


def test_a_format_refuses_what_it_cannot_hold(read):
    with pytest.raises(InputError, match="holds no releases"):
        format_instance(read({"processing": [[1]], "release": [1]}), "vallada")


def test_json_keeps_every_feature(read):
    for seed in range(25):
        named = NamedInstance("shop", examples.parallel(seed, 4, deadlines=True))
        assert read(format_instance(named)).content_hash() == named.content_hash()
        assert json.loads(format_instance(named, "json-full"))["setup"] == named.instance.setup.tolist()


def test_decimals_and_ratios_are_exact(read):
    objective = {"tardiness": 0.5, "makespan": 2}
    named = read(
        {"processing": [[1.5, "4/3"], [None, 9]], "due": [None, 1], "weight": [1, 0.3], "objective": objective}
        | {"breaks": [[[2, 2.5]], []]}
    )
    end = 1.5 + 4 / 3 + 0.5
    assert named.units.objective(examples.cost_of(named.instance, [[0, 1], []])) == pytest.approx(
        0.5 * 0.3 * (end - 1) + 2 * end
    )
    assert json.loads(format_instance(named))["objective"] == objective
    assert read(format_instance(named)).content_hash() == named.content_hash()


def test_the_default_objective_follows_from_the_due_dates(read):
    assert read({"processing": [[2]], "weight": [0.5]}).instance.terms.makespan == 2  # in halves
    assert read({"processing": [[2]], "due": [1]}).instance.terms == (1, 0, 0, 0)


@pytest.mark.parametrize("diagonal", [None, -1, 10**30, 1e30, float("inf"), "x"])
def test_the_diagonal_may_hold_anything(read, diagonal):
    named = read({"processing": [[1, 1]], "setup": [[[diagonal, 2], [3, diagonal]]]})
    assert named.instance.setup.tolist() == [[[0, 2], [3, 0]]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (VALLADA.replace("1 3 0 5", "1 3 1 5"), "line 4: job 2 must name each"),
        (VALLADA.partition("M1")[0], "1 of 2 machines"),
        (VALLADA.replace("3 0 4", "3 0 x"), "line 9: in the setups of M0"),
        (PESSOA, "number of machines in its name"),
        (TSPLIB.replace("EXPLICIT", "EUC_2D"), "line 5: TSPLIB's EDGE_WEIGHT_TYPE EUC_2D"),
        (TSPLIB.replace("0 1\n", ""), "ends after 7 of 9"),
        ({"processing": [[1, None]]}, "job 2 is missing on every machine"),
        ({"processing": [[1]], "release": [None]}, r"release\[0\]: null is not a number"),
        ({"processing": [[1]], "breaks": [[[5, 2]]]}, r"breaks\[0\]\[0\] must be a start and an end"),
        ({"processing": [[1]], "breaks": [[5, 7]]}, r"breaks\[0\]\[0\] is not a list"),
        ({"processing": [[1]], "objective": {"makespn": 1}}, "did you mean 'makespan'"),
        ({"processing": [[1]], "objective": {}}, "positive weight"),
        ({"processing": [[1]], "objective": "makespan"}, "give each term its weight"),
        ({"processing": [[1]], "family": [0]}, "need each other"),
        ({"processing": [[1]], "family": [1], "family_setup": [[[0]]]}, "families 0 to 0"),
        ({"processing": [[1]], "job_setup": [1], "setup": [[[0]]]}, "one form or the other"),
    ],
)
def test_bad_input_names_its_place_and_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
