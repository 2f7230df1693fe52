"""Which runs a spec asks for, and which of them the store lacks. A planned run takes one byte until it is due."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from schedlab.plugins.opaque import OpaqueInstance
from schedlab.runs.run import Configuration, Run, Subject
from schedlab.store.manifest import INSTANCES, SETTINGS, Manifest
from schedlab_instances.catalogue.reference_tables import Reference
from schedlab_instances.model.errors import InputError
from schedlab_instances.model.job_dates import breaks_of, outline
from schedlab_solvers.versions import code_version

IDENTITY = ["instance_hash", "setting_hash", "seed"]
_MOST_RUNS = 200_000_000


class Plan:
    def __init__(
        self,
        subjects: Sequence[Subject],
        configurations: Sequence[Configuration],
        seeds: Sequence[int],
        references: Mapping[str, Reference],
    ) -> None:
        self._subjects = subjects
        distinct = {(c.solver.problem, c.solver.name, c.params_json, c.time_limit): c for c in configurations}
        sizes = sorted({(subject.named.instance.problem, subject.named.instance.n) for subject in subjects})
        self._settings = [(c, n) for c in distinct.values() for problem, n in sizes if problem == c.solver.problem]
        self.configuration_count = len(distinct)
        planned = len(distinct) * len(subjects) * len(seeds)
        if planned > _MOST_RUNS:
            raise InputError(f"{planned:,} runs are more than the limit of {_MOST_RUNS:,}; split the spec")
        instances = pl.DataFrame([_instance_row(subject, references) for subject in subjects], schema=INSTANCES)
        settings = pl.DataFrame([_setting_row(*pair) for pair in self._settings], schema=SETTINGS, orient="row")
        self.manifest = Manifest(instances, settings, seeds)
        # Long runs first, so that no worker ends the sweep alone with one.
        cells = self.manifest.cells().unique(IDENTITY[:2], keep="first", maintain_order=True)
        cells = cells.sort("time_limit", "n", descending=True, maintain_order=True)
        self._cells = cells.select("instance_index", "setting_index", *IDENTITY[:2]).with_row_index("cell")
        self._missing = np.ones((cells.height, len(seeds)), bool)

    @property
    def size(self) -> int:
        return self._missing.size

    @property
    def missing_count(self) -> int:
        return int(np.count_nonzero(self._missing))

    def admit(self) -> None:
        """Refuse an instance that is beyond one of its solvers."""
        choosy = [index for index, (configuration, _) in enumerate(self._settings) if configuration.solver.admit]
        for instance, setting in self._cells.filter(pl.col("setting_index").is_in(choosy))[:, 1:3].iter_rows():
            self._settings[setting][0].admit(self._subjects[instance])

    def match(self, stored: pl.DataFrame) -> pl.DataFrame:
        """The stored rows that belong to the plan, each with the `current_version` of its solver."""
        versions = pl.DataFrame({"current_version": [code_version(c.solver) for c, _ in self._settings]})
        seeds = self.manifest.seed_frame().with_row_index("seed_index")
        cells = self._cells.join(versions.with_row_index("setting_index"), on="setting_index")
        matched = stored.lazy().join(cells.lazy(), on=IDENTITY[:2]).join(seeds.lazy(), on="seed")
        kept = [name for name in stored.columns if name not in IDENTITY]
        return matched.select(*kept, "cell", "seed_index", "current_version").collect(engine="streaming")

    def mark_stored(self, matched: pl.DataFrame) -> None:
        self._missing[matched["cell"].to_numpy(), matched["seed_index"].to_numpy()] = False

    def missing_runs(self) -> Iterator[Run]:
        instances, settings = (self._cells["instance_index"].to_numpy(), self._cells["setting_index"].to_numpy())
        for cell in np.flatnonzero(self._missing.any(axis=1)):
            configuration, n = self._settings[settings[cell]]
            shared = (self._subjects[instances[cell]], configuration.source, configuration.setting(n))
            for index in np.flatnonzero(self._missing[cell]).tolist():
                yield Run(*shared, self.manifest.seeds[index])


def _instance_row(subject: Subject, references: Mapping[str, Reference]) -> dict[str, Any]:
    named = subject.named
    value, bound, source = references.get(named.name, (None, None, None))
    row = {
        "instance": named.name,
        "instance_hash": subject.content_hash,
        "problem": named.instance.problem,
        "n": named.instance.n,
        "features": subject.features,
        "reference": value,
        "reference_bound": bound,
        "reference_source": source,
        "maximise": named.instance.maximise,
    }
    if isinstance(named.instance, OpaqueInstance):
        return row | {"jobs": [], "machines": [], "breaks": []}
    return row | {
        "jobs": [job._asdict() for job in outline(named)],
        "breaks": breaks_of(named),
        "machines": [str(named.machine_label(machine)) for machine in range(named.instance.machines)],
    }


def _setting_row(configuration: Configuration, n: int) -> tuple[Any, ...]:
    setting = configuration.setting(n)
    described = configuration.solver.problem, setting.solver, setting.params, setting.time_limit
    return *described, n, setting.hash, configuration.source_hash
