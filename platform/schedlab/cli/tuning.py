"""`schedlab tune` and `schedlab convert`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from schedlab.cli.driving import driving
from schedlab.cli.endings import exit_if_failed, resumable
from schedlab.cli.options import Address, Fetch, Hosts, Mlflow, Out, RedoChanged, Workers
from schedlab_instances.model.errors import InputError

if TYPE_CHECKING:
    from schedlab.tuning.outcome import Tuning

_MOST_SHARES = 10  # of the parameters' importance, in the terminal


def tune(
    spec: Annotated[Path, Argument(metavar="SPEC.toml", help="The tuning's spec, or an irace scenario file.")],
    out: Out = Path("results"),
    workers: Workers = None,
    address: Address = None,
    hosts: Hosts = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Check the files and show the space; run nothing.")] = False,
    as_json: Annotated[bool, Option("--json", help="Print the result as one JSON object.")] = False,
    ablation: Annotated[
        bool, Option("--ablation", help="Measure each change from the defaults to the winner.")
    ] = False,
    retry_failed: Annotated[bool, Option("--retry-failed", help="Do stored runs that failed again.")] = False,
    redo_changed: RedoChanged = False,
    mlflow: Mlflow = True,
    fetch: Fetch = False,
) -> None:
    """Search a solver's parameter space, and test the winner against the defaults."""
    from schedlab.cli.fetching import provide_sets
    from schedlab.messages import say

    provide_sets(spec, fetch=fetch)
    is_local = not (address or hosts)
    if dry_run:
        from schedlab.tuning import overview
        from schedlab.tuning.sources import load_task

        task, _ = load_task(spec, out, local=is_local, redo_changed=redo_changed)
        print(json.dumps(overview.as_data(task)) if as_json else overview.describe(task))
        return
    with resumable(), driving(spec, out, workers, is_local=is_local):
        from schedlab.tuning import running

        tuning = running.tune(
            spec,
            out=out,
            workers=workers,
            address=address,
            hosts=hosts,
            redo_changed=redo_changed,
            mlflow=mlflow,
            retry_failed=retry_failed,
            ablation=ablation,
        )
    print(_as_json(tuning) if as_json else _as_text(tuning), flush=True)
    if tuning.is_better and tuning.ablation.is_empty():
        say("To learn which changes matter, run the same command with --ablation.")
    say(f"The winner's block is in {tuning.folder / 'winner.toml'}\nReport: schedlab report {tuning.folder}")
    exit_if_failed(tuning.folder, tuning.failed, " Once the cause is mended, --retry-failed does them again.")


def convert(
    scenario: Annotated[Path, Argument(metavar="SCENARIO", help="irace's scenario file.")],
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="SPEC.toml", help="By default, beside the scenario.")
    ] = None,
) -> None:
    """Write an irace scenario as a spec, which tunes in the same way."""
    from schedlab.files import write_atomically
    from schedlab.irace.translation import translate
    from schedlab.messages import say

    output = output or scenario.with_suffix(".toml")
    translation = translate(scenario, output.parent)
    if output.exists():
        raise InputError(f"{output}: exists already; remove it, or name another file with --output")
    for note in translation.notes:
        say(f"note: {note}")
    write_atomically(output, translation.text)
    say(f"Wrote {output}. To tune as the scenario does: schedlab tune {output} --workers {translation.workers}")


def _as_text(tuning: "Tuning") -> str:
    from schedlab.analysis.presenting import frame_table, ranking_table

    lines = [] if tuning.held_out.is_empty() else [ranking_table(tuning.held_out, brief=True).render("terminal")]
    shares = [f"{name} {share:.0%}" for name, share in tuning.importance.items()][:_MOST_SHARES]
    lines += [tuning.verdict, f"Parameter importance: {', '.join(shares)}", ""]
    if not tuning.ablation.is_empty():
        lines.append(frame_table("Ablation", tuning.ablation).render("terminal"))
    if tuning.command_line is None:
        return "\n".join([*lines, tuning.solver_block.rstrip("\n")])
    return "\n".join([*lines, "The winner as a command line:", tuning.command_line])


def _as_json(tuning: "Tuning") -> str:
    return json.dumps(
        {
            "winner": tuning.active,
            "command_line": tuning.command_line,
            "verdict": tuning.verdict,
            "is_better": tuning.is_better,
            "importance": tuning.importance,
            "ablation": tuning.ablation.to_dicts(),
            "failed": tuning.failed,
            "folder": str(tuning.folder),
        }
    )
