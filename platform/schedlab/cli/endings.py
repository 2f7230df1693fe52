"""How a sweep or a tuning ends when it is interrupted, or when runs failed."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from typer import Exit


@contextmanager
def resumable() -> Iterator[None]:
    from schedlab.messages import say

    try:
        yield
    except KeyboardInterrupt:
        say("Interrupted. The finished runs are stored; the same command resumes.")
        raise Exit(130) from None


def exit_if_failed(folder: Path, failed: int, advice: str) -> None:
    from schedlab.messages import counted, say
    from schedlab.store.experiment import Experiment

    if failed:
        errors = Experiment(folder).runs(["solver", "instance", "error"]).drop_nulls("error")
        say(f"{counted(failed, 'run')} failed.{advice}")
        for solver, instance, error in errors.unique(["solver", "error"], maintain_order=True).head(3).iter_rows():
            say(f"  {solver} on {instance}: {error}")
        raise Exit(1)
