"""`schedlab tune`."""

from pathlib import Path

from schedlab.cli.endings import exit_if_failed, resumable
from schedlab.cli.options import Address, Fetch, Mlflow, Out, RedoChanged, SpecFile, Workers


def tune(
    spec: SpecFile,
    out: Out = Path("results"),
    workers: Workers = None,
    address: Address = None,
    redo_changed: RedoChanged = False,
    mlflow: Mlflow = True,
    fetch: Fetch = False,
) -> None:
    """Race a solver's parameter space, and test the winner against the defaults."""
    from schedlab.analysis.presenting import ranking_table
    from schedlab.cli.fetching import provide_sets
    from schedlab.messages import say
    from schedlab.tuning import running

    provide_sets(spec, fetch=fetch)
    with resumable():
        tuning = running.tune(spec, out=out, workers=workers, address=address, redo_changed=redo_changed, mlflow=mlflow)
    importance = ", ".join(f"{name} {share:.0%}" for name, share in tuning.importance.items())
    print(ranking_table(tuning.held_out, brief=True).render("terminal"))
    print(f"{tuning.verdict}\nParameter importance: {importance}\n\n{tuning.solver_block}", end="", flush=True)
    say(f"The block is in {tuning.folder / 'winner.toml'}\nReport: schedlab report {tuning.folder}")
    exit_if_failed(tuning.folder, tuning.failed, "")
