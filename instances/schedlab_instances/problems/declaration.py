"""Everything that the rest of schedlab needs to know about one problem."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from schedlab_instances.files.format import TextFormat
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.parameters import Parameter, Params


@dataclass(frozen=True)
class Problem:
    kind: type[Instance]
    formats: tuple[TextFormat, ...]
    generator_options: tuple[Parameter, ...]
    # RandomState, because numpy promises that its streams never change.
    generate: Callable[[np.random.RandomState, int, Params], Instance]
