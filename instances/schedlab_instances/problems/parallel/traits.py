"""Which of the problem's many features an instance uses. Formats and fast methods each cover a few."""

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.limits import NEVER
from schedlab_instances.problems.parallel.instance import ParallelInstance


def traits(instance: ParallelInstance) -> set[str]:
    """The features in use, and the names of the objective's terms that count."""
    _, family_setup, job_setup = instance.changeovers
    used = {
        "unrelated machines": (instance.processing != instance.processing[0]).any(),
        "restricted machines": not instance.eligible.all(),
        "setups": job_setup.any() or any(matrix.any() for matrix in family_setup),
        "initial setups": instance.initial_setup.any(),
        "final setups": instance.final_setup.any(),
        "releases": instance.release.any(),
        "deadlines": (instance.deadline != NEVER).any(),
        "breaks": instance.breaks.size > 0,
        **instance.terms._asdict(),
    }
    return {name for name, is_used in used.items() if is_used}


def require_only(instance: ParallelInstance, form: str, term: str, *features: str) -> None:
    """Refuse to write an instance in a format that stands for this objective and holds only these features."""
    if instance.terms._asdict() != {name: int(name == term) for name in instance.terms._fields}:
        raise InputError(f"the {form} format stands for the objective {term} alone; use json")
    if lost := traits(instance) - {term, *features}:
        raise InputError(f"the {form} format holds no {min(lost)}; use json")
