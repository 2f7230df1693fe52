import pytest

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.parameters import Parameter, configure, resolve

DECLARED = (
    Parameter("theta", "real", 0.75, low=0, high=1),
    Parameter("tenure", "size", "2n", low=1),
    Parameter("gammas", "reals", (0, 0.5), low=0, high=1),
    Parameter("swap", "flag", True),
)


def test_equal_settings_have_one_spelling():
    one, other = ({"theta": 1, "tenure": "n", "gammas": 0}, {"theta": 1.0, "tenure": "1.0 * n", "gammas": [0.0]})
    assert repr(configure(DECLARED, one)) == repr(configure(DECLARED, other))


def test_sizes_scale_with_the_instance_within_their_range():
    sizes = [resolve(DECLARED, configure(DECLARED, {"tenure": size}), 10)["tenure"] for size in ("4n", "0.01n", 7)]
    assert sizes == [40, 1, 7]


@pytest.mark.parametrize(
    "settings",
    [
        {"theta": 1.5},
        {"theta": True},
        {"theta": float("nan")},
        {"tenure": 2.5},
        {"tenure": "4m"},
        {"tenure": 10**30},
        {"gammas": []},
        {"swap": 1},
    ],
)
def test_values_outside_the_domain_are_refused(settings):
    with pytest.raises(InputError, match=f"'{next(iter(settings))}' must be"):
        configure(DECLARED, settings)
