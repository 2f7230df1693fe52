"""Which column of a table of jobs gives what."""

from dataclasses import dataclass, field

from schedlab_instances.tables.headers.header import Header


@dataclass
class Columns:
    headers: list[Header]
    of: dict[str, int] = field(default_factory=dict)  # by the name of a meaning
    machines: dict[str, int] = field(default_factory=dict)  # a processing time for each
    times_of_day: dict[str, int] = field(default_factory=dict)  # that belong to a column of dates
    constants: dict[str, str] = field(default_factory=dict)
    # What the user has settled with --column.
    settled: set[str] = field(default_factory=set)
    left_out: set[int] = field(default_factory=set)
    of_changeovers: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def gives(self, name: str) -> bool:
        return name in self.of or name in self.constants or (name == "processing" and bool(self.machines))

    def header(self, name: str) -> str:
        return self.headers[self.of[name]].text if name in self.of else name

    def free(self) -> list[int]:
        """The columns that have no meaning yet."""
        taken = {*self.of.values(), *self.machines.values(), *self.times_of_day.values(), *self.left_out}
        return [column for column in range(len(self.headers)) if column not in taken]

    def described(self) -> dict[int, str]:
        return (
            {column: name for name, column in self.of.items()}
            | {column: f"processing on {machine}" for machine, column in self.machines.items()}
            | {column: f"time of day of {name}" for name, column in self.times_of_day.items()}
        )
