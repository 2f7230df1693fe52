"""The default target of a public instance: the better of its published value and schedlab's checked record."""

from functools import cache
from pathlib import Path

from schedlab_instances.catalogue.best_known import BestKnown, records_by_set
from schedlab_instances.catalogue.checksum_lists import Recogniser
from schedlab_instances.catalogue.published_tables import published_value
from schedlab_instances.catalogue.reference_tables import Reference
from schedlab_instances.catalogue.sets import SETS
from schedlab_instances.model.named_instance import NamedInstance

OWN_SOURCE = "schedlab's records"
_ROUNDING = 1e-3  # of published values that are not whole


def default_target(named: NamedInstance) -> Reference | None:
    """An instance is known by its content, so a namesake of a public one gets no target."""
    records = records_by_set(named)
    published = published_values(named, records)
    own = [Reference(record.value, record.bound, OWN_SOURCE) for record in records.values()]
    if not published and not own:
        return None

    sign = -1 if named.instance.maximise else 1
    best = min(own + published, key=lambda entry: sign * entry.value)
    # Credit goes to whoever had the value first. The exact figure is the checked one.
    matched = [entry for entry in published if abs(entry.value - best.value) <= _ROUNDING]
    value = next((entry.value for entry in own if abs(entry.value - best.value) <= _ROUNDING), best.value)
    bounds = [entry.bound for entry in own + published if entry.bound is not None]
    bound = max(bounds, key=lambda bound: sign * bound, default=None)
    if bound is not None and abs(bound - value) <= _ROUNDING:
        bound = value
    return Reference(value, bound, matched[0].source if matched else best.source)


def published_values(named: NamedInstance, records: dict[str, BestKnown]) -> list[Reference]:
    """`records` are the instance's by set, which give its names in the published tables."""
    names = {public: record.instance for public, record in records.items()} or _names_by_checksum(named)
    return [entry for public, name in names.items() if (entry := published_value(public, name))]


def _names_by_checksum(named: NamedInstance) -> dict[str, str]:
    """For an instance of which schedlab has no record: the set that lists its very file under its name."""
    if len(named.files) != 1 or (public := _sets_by_stem().get(named.name.partition("#")[0])) is None:
        return {}
    listed = {path: digest for path, digest in SETS[public].checksums().items() if named.files[0].name in path}
    return {public: named.name} if Recogniser(listed).paths_of(named.files[0].read_bytes()) else {}


@cache
def _sets_by_stem() -> dict[str, str]:
    return {Path(path).stem: public.name for public in SETS.values() for path in public.instance_files()}
