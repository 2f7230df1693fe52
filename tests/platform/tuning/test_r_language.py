import pytest

from schedlab import InputError
from schedlab.spec.conditions import RCondition

VALUES = {"a": "5", "algo": "as", "x": 2.5, "k": 100000, "off": 1, "ts.len": 3}
# What R 4.2 gives, with `off` being NA.
IN_R = [
    ("a > 10", True),  # text is compared as text
    ("as.numeric(a) > 10", False),
    ("a == 5", True),
    ("a %in% c(1, 5)", True),
    ("a %in% 1:4", False),
    ("algo %in% c('as', \"mmas\") & !(x <= 2)", True),
    ("!algo %in% c('as')", False),
    ("!x == 2", True),
    ("k == '1e+05'", True),
    ("algo < 'B'", True),
    ("off == 1", None),
    ("!(off == 1)", None),
    ("off == 1 | x > 2", True),
    ("off == 1 & x > 3", False),
    ("off == 1 || x > 3", None),
    ("off %in% c(1)", False),
    ("is.na(off) && ts.len == 3L", True),
    ("TRUE | FALSE & FALSE", True),
    ("-2^2", -4),
    ("2^3^2", 512),
    ("2^-1", 0.5),
    ("10 - 3 - 2", 5),
    ("-7 %% 3", 2),
    ("2 * 7 %/% 2", 6),
    ("round(x)", 2),
    ("min(x, 1) + max(c(1, 4), 2)", 5),
    ("floor(x) * ceiling(x) - trunc(-x)", 8),
    ("max(x, off)", None),
    ("sum(x > 1, ts.len > 1, a == '6')", 2),
    ("any(c(x, ts.len) > 2.9)", True),
    ("xor(T, F)", True),
    ("ifelse(algo == 'as', .5, 1e3)", 0.5),
]


@pytest.mark.parametrize(("text", "expected"), IN_R)
def test_expressions_mean_what_they_do_in_r(text, expected):
    value = RCondition(text, VALUES).value(VALUES, {"off"})
    assert (value, isinstance(value, bool)) == (expected, isinstance(expected, bool))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("system('touch x')", r"system\(\) is not supported"),
        ("algo == as", "unknown name 'as' .text needs quotes"),
        ("x = 2", "to compare, write =="),
        ("x<-1", "write < -"),
        ("x > 1; x > 2", "did not expect 'x'"),
        ("(x > 1", "ends too early"),
        ("algo == 'as", "did not expect"),
        ("a + 1 > 2", "use as.numeric"),
        ("algo == c('as', 'b')", "use %in%"),
        ("algo", "not TRUE or FALSE"),
        ("floor()", "wrong number of arguments"),
        ("x %in% 1:1e12", "apart"),
        ("(" * 2000 + "x" + ")" * 2000, "nested too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_a_faulty_expression_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        RCondition(text, VALUES).holds(VALUES)
