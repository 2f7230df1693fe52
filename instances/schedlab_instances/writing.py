"""From an instance to the text of a file."""

from dataclasses import replace

from schedlab_instances.files.native import write_native
from schedlab_instances.model.errors import InputError, suggest
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.problems import PROBLEMS


def format_instance(named: NamedInstance, form: str = "json") -> str:
    if form == "json":
        return write_native(named)
    if form == "json-full":  # for programs that know no short form of the setups
        return write_native(replace(named, instance=named.instance.spelt_out()))
    problem = named.instance.problem
    writers = {known.name: known.write for known in PROBLEMS[problem].formats if known.write}
    if form not in writers:
        raise InputError(f"{problem} cannot be written as '{form}'; {suggest(form, ['json', 'json-full', *writers])}")
    if (named.units.time_scale, named.units.weight_scale) != (1, 1):
        raise InputError(f"the {form} format holds whole numbers only; use json")
    return writers[form](named.instance)
