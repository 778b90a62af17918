"""`mse-workshop calibrate`: fit a study to its published figures."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from mse_core.cli import options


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
