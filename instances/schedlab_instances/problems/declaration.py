"""Everything that the rest of schedlab needs to know about one problem."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from schedlab_instances.files.format import TextFormat
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.model.parameters import Parameter, Params
from schedlab_instances.tables.instance.rules import TableRules


@dataclass(frozen=True)
class Problem:
    kind: type[Instance]
    formats: tuple[TextFormat, ...]
    generator_options: tuple[Parameter, ...]
    # RandomState, because numpy promises that its streams never change.
    generate: Callable[[np.random.RandomState, int, Params], Instance]
    table: TableRules | None = None
    # Applies the options of the problem's `options.toml` to an instance that was not read from a table.
    with_options: Callable[[NamedInstance, Mapping[str, str]], NamedInstance] | None = None
