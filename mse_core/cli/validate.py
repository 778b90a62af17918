"""`mse-workshop validate`: compare a study with its publication."""

from functools import partial
from typing import Annotated

from typer import Argument, Exit

from mse_core.cli import options


def validate(
    study: Annotated[
        str | None, Argument(metavar="[STUDY]", help="Default: every built-in study.")
    ] = None,
    threads: options.Threads = None,
    no_cache: options.NoCache = False,
    out: options.Out = None,
) -> None:
    """Put published figures beside ours. Exits with 1 if any is outside its tolerance."""
    import pandas as pd

    from mse_core.cli.output import check_target, emit, note, run_with_progress
    from mse_core.evidence.validation import comparison_table, comparisons, tally
    from mse_core.sources.catalogue import load_study
    from mse_core.studies import built_in

    check_target(out, study)
    runner = partial(run_with_progress, threads=threads, cache=not no_cache)
    tables = []
    for each in [load_study(study)] if study else built_in().values():
        found = comparisons(each, runner)
        note(f"{each.id} ({each.file.status}): {tally(found)}")
        tables.append(comparison_table(each, found))
    table = pd.concat(tables, ignore_index=True)
    emit(table, out, whole=True)
    if (table["result"] == "miss").any():
        raise Exit(1)
