"""The API reference is made from the docstrings, so each public name needs a whole one."""

import inspect

import pytest

import schedlab


@pytest.mark.parametrize("name", schedlab.__all__)
def test_a_public_name_explains_its_arguments_and_has_an_example(name):
    public = getattr(schedlab, name)
    text = inspect.getdoc(public)
    assert "Example" in text
    arguments = (
        [] if inspect.isclass(public) and issubclass(public, Exception) else inspect.signature(public).parameters
    )
    assert [one for one in arguments if not one.startswith("_") and f"{one}:" not in text] == []
