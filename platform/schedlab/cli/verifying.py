"""`schedlab instances verify`: anyone can check the records that schedlab ships."""

from typing import Annotated

from typer import Argument, Exit, Option

from schedlab_instances.model.errors import InputError

_HEADERS = ("set", "records", "checked", "proved", "beat the published", "faults")


def verify(
    names: Annotated[
        list[str] | None, Argument(metavar="[SET]...", help="By default, all that are on this machine.")
    ] = None,
    prove: Annotated[
        str | None, Option(metavar="SET:INSTANCE", help="Instead, repeat the proof of this record from scratch.")
    ] = None,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="For --prove; by default, none.")] = None,
) -> None:
    """Re-score the shipped schedules, and compare the shipped bounds with every published value."""
    from schedlab.messages import say
    from schedlab.single.verification import audit_set, repeat_proof
    from schedlab_dashboards.tables import Table
    from schedlab_instances.catalogue.locations import set_folders
    from schedlab_instances.catalogue.sets import SETS, find_set

    if prove:
        is_confirmed, verdict = repeat_proof(prove, time_limit)
        print(verdict)
        raise Exit(0 if is_confirmed else 1)
    chosen = [find_set(name).name for name in names] if names else [name for name in SETS if set_folders(name)]
    if not chosen:
        raise InputError("no public set is on this machine; get one with: schedlab instances fetch SET")
    audits = [audit_set(name) for name in chosen]
    note = "Checked: records whose instance is on this machine, and whose schedule was scored again."
    print(Table("", _HEADERS, [(*audit[:-1], len(audit.faults)) for audit in audits], note).render("terminal"), end="")
    if faults := [fault for audit in audits for fault in audit.faults]:
        say("\n".join(faults))
        raise Exit(1)
