"""The commands that compare a study with its publication."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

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
    from mse_core.library import load_study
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


def calibrate(
    study: options.Study,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write a new study file, and leave the old.")
    ] = None,
    threads: options.Threads = None,
) -> None:
    """Fit the quantities that a study names to its published figures, and write them to it."""
    from mse_core.cli.output import check_target, emit, note, write_text
    from mse_core.evidence import calibration
    from mse_core.simulation.jobs import run
    from mse_core.studies import load_study, path_of

    check_target(out)
    load_study(study)
    path, runner = path_of(study), partial(run, threads=threads, cache=False)
    text, fitted = calibration.calibrate(path, runner, note)
    write_text(out or path, text)
    note(f"Wrote {out or path}.")
    emit(fitted)
