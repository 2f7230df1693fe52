"""The value of a parsed expression."""

from collections.abc import Collection, Mapping

from schedlab.spec.r_language.functions import FUNCTIONS, Value
from schedlab.spec.r_language.syntax import Call, Name, Tree, parts
from schedlab_instances.model.errors import InputError, suggest

_SHORT_TRUTHS = {"T": True, "F": False}  # variables in R, so a parameter may take the name


def checked_names(tree: Tree, known: Collection[str]) -> set[str]:
    """The names that the expression reads. Unknown names and functions are refused."""
    for part in parts(tree):
        if isinstance(part, Call) and part.function not in FUNCTIONS:
            functions = [name for name in FUNCTIONS if name.replace(".", "").isalnum()]
            raise InputError(f"the function {part.function}() is not supported; {suggest(part.function, functions)}")
        if isinstance(part, Name) and part.name not in known and part.name not in _SHORT_TRUTHS:
            raise InputError(f"unknown name '{part.name}' (text needs quotes); {suggest(part.name, known)}")
    return {part.name for part in parts(tree) if isinstance(part, Name) and part.name in known}


def evaluate(tree: Tree, variables: Mapping[str, Value]) -> Value:
    try:
        return _value(tree, variables)
    except (TypeError, ValueError, RecursionError) as error:
        cause = "a function got the wrong number of arguments" if "argument" in str(error) else error
        raise InputError(f"cannot be worked out: {cause}") from None


def _value(tree: Tree, variables: Mapping[str, Value]) -> Value:
    if isinstance(tree, Call):
        return FUNCTIONS[tree.function](*[_value(argument, variables) for argument in tree.arguments])
    if isinstance(tree, Name):
        return variables[tree.name] if tree.name in variables else _SHORT_TRUTHS[tree.name]
    return tree
