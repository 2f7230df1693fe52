"""From a spec, or from an irace scenario, to the task of a tuning."""

from pathlib import Path

from schedlab.irace.translation import is_scenario, translate
from schedlab.messages import say
from schedlab.spec.loading import SpecSource, load_spec, spec_from_text
from schedlab.store.experiment import Experiment
from schedlab.store.origin import Origin
from schedlab.tuning.task import Task
from schedlab_instances.model.errors import located


def load_task(source: SpecSource, out: Path, *, local: bool, redo_changed: bool = False) -> tuple[Task, int | None]:
    """The task, and the number of workers that a scenario asks for."""
    workers = None
    if isinstance(source, str | Path) and is_scenario(Path(source)):
        translation = translate(Path(source))
        for note in translation.notes:
            say(f"note: {note}")
        workers = translation.workers
        spec = spec_from_text(translation.text, Path(source), local=local, out=out, redo_changed=redo_changed)
    else:
        spec = load_spec(source, local=local, out=out, redo_changed=redo_changed)
    # The method stays even when the experiment moves on to today's other rules: another one would use no stored run.
    began_with = Origin.load(Experiment(out / spec.name)).rule("tuner")
    with located(spec.path):
        task = Task(spec, began_with)
    spec.defaults.origin.rules = spec.defaults.origin.rules | {"tuner": task.settings.method or began_with}
    return task, workers
