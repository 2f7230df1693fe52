"""Setups between jobs in a short form, which stays small where many jobs share a family."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.errors import FieldError, InputError
from schedlab_instances.model.limits import check_size
from schedlab_instances.model.schedule import Ints

SHORT_FORM = ("family", "family_setup", "job_setup")


class Changeovers(NamedTuple):
    """When job l follows job k on machine i, the setup is family_setup[i, family[k], family[l]] + job_setup[l].

    `family_setup` holds a matrix for each machine, or a single one for all. Setups that are given job by job
    make each job a family of its own.
    """

    family: Ints
    family_setup: Ints
    job_setup: Ints

    @classmethod
    def of(cls, n: int, given: Mapping[str, Ints]) -> "Changeovers":
        """From an instance's stored arrays. Nothing large is copied."""
        short = [name for name in SHORT_FORM if name in given]
        if "setup" in given and short:
            raise InputError(f"{short[0]} is part of the short form of setup; give one form or the other")
        if ("family" in given) != ("family_setup" in given):
            raise InputError("family and family_setup need each other")
        zeros = np.zeros(n, np.int64)
        if "setup" in given:
            return cls(np.arange(n), given["setup"], zeros)
        matrices = given.get("family_setup", np.zeros((1, 1, 1), np.int64))
        return cls(given.get("family", zeros), matrices, given.get("job_setup", zeros))

    def validate(self, machines: int) -> None:
        matrices, families, _ = self.family_setup.shape
        if matrices not in (1, machines):
            raise InputError(
                f"family_setup holds {matrices} matrices; give one, or one for each of {machines} machines"
            )
        if (unknown := np.flatnonzero(self.family >= families)).size:
            cause = f"is {self.family[unknown[0]]}, but family_setup has the families 0 to {families - 1}"
            raise FieldError("family", int(unknown[0]), cause)

    def matrix(self, machine: int) -> Ints:
        matrix: Ints = self.family_setup[machine if len(self.family_setup) > 1 else 0]
        return matrix

    def between(self, machine: int, previous: int, job: int) -> int:
        return int(self.matrix(machine)[self.family[previous], self.family[job]] + self.job_setup[job])

    def longest_into(self) -> Ints:
        """[matrix, job]: no setup from another job to this one is longer."""
        longest: Ints = self.family_setup.max(axis=1)[:, self.family] + self.job_setup
        return longest

    def of_jobs(self, machine: int) -> Ints:
        """[predecessor, successor] on one machine, as a new array."""
        setups: Ints = self.matrix(machine).take(self.family, axis=0).take(self.family, axis=1)
        setups += self.job_setup
        np.fill_diagonal(setups, 0)
        return setups

    def expanded(self, machines: int) -> Ints:
        """[machine, predecessor, successor], read-only. Machines that share a matrix share its memory."""
        n, matrices = len(self.family), len(self.family_setup)
        check_size(n, matrices)
        setups = np.empty((matrices, n, n), np.int64)
        for machine in range(matrices):
            setups[machine] = self.of_jobs(machine)
        return np.broadcast_to(setups, (machines, n, n))
