"""A driver's hold on an experiment: its lock, its writer, and Ray and MLflow once there is work."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING

import pyarrow as pa

from schedlab.engine.resources import Resources
from schedlab.files import WriteError, write_atomically
from schedlab.interrupts import interrupting_once
from schedlab.runs.run import Run
from schedlab.spec.loading import Spec
from schedlab.store.experiment import Experiment
from schedlab.store.writer import Writer, compact
from schedlab.sweep.upgrading import settle_defaults
from schedlab.tracking.companion import Tracker

if TYPE_CHECKING:
    from schedlab.engine.dispatcher import Dispatcher


class Session:
    def __init__(
        self, spec: Spec, experiment: Experiment, resources: Resources, tracker: Tracker, stack: ExitStack
    ) -> None:
        self.experiment, self._spec, self._resources = experiment, spec, resources
        self._tracker, self._stack = tracker, stack
        self._engine: tuple[Dispatcher, Writer] | None = None

    @property
    def workers(self) -> int:
        return self._engine[0].workers if self._engine else 0

    def execute(
        self, runs: Iterable[Run], count: int, *, fan_out: bool = False, last: bool = False
    ) -> Iterator[pa.RecordBatch | None]:
        """Store the runs' rows and yield them, with None at least once a second. `last` lets idle workers go."""
        if not count:
            return
        dispatcher, writer = self._engine or self._start()
        for batch in dispatcher.execute(runs, count, fan_out=fan_out, last=last):
            if batch is not None:
                writer.add(batch)
            writer.check()
            yield batch

    def close_engine(self) -> None:
        """Every row is in the store when this returns."""
        self._stack.close()
        self._engine = None

    def _start(self) -> tuple["Dispatcher", Writer]:
        from schedlab.engine.opening import open_dispatcher

        self._tracker.start()
        writer = Writer(self.experiment.parts)
        self._stack.callback(writer.close)
        dispatcher = self._stack.enter_context(open_dispatcher(self._resources, self._spec.limits))

        def keep_finished_runs() -> None:
            for batch in dispatcher.drain():
                writer.add(batch)

        self._stack.callback(keep_finished_runs)
        self._engine = dispatcher, writer
        return self._engine


@contextmanager
def open_session(spec: Spec, experiment: Experiment, resources: Resources, track: bool) -> Iterator[Session]:
    with interrupting_once(), experiment.writing(), Tracker(experiment, enabled=track) as tracker:
        try:
            write_atomically(experiment.spec_copy, spec.text)
            settle_defaults(experiment, spec.defaults)
            with ExitStack() as stack:
                yield Session(spec, experiment, resources, tracker, stack)
        except WriteError as error:
            raise WriteError(
                f"{error}. The stored runs are whole; once there is room, the same command resumes."
            ) from None
        with suppress(WriteError):  # small files are slower to read, but complete
            compact(experiment.parts)
        tracker.finish()
