"""What the paper's two time-indexed methods ask of an instance."""

import numpy as np

from schedlab_instances.model.errors import InputError
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance


def require_positive_processing(instance: AcceptanceInstance) -> None:
    if (instant := np.flatnonzero(instance.processing == 0)).size:
        raise InputError(f"order {instant[0] + 1} takes no time, which a time-indexed model cannot hold; use exact")
