"""`mse-workshop run`: simulate a study."""

from functools import partial
from typing import Annotated

from typer import Option

from mse_core.cli import options


def run(
    study: options.Study,
    scenarios: options.Scenarios = None,
    rules: options.Rules = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    assume: options.Assume = None,
    threads: options.Threads = None,
    no_cache: options.NoCache = False,
    scheduler: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="Run on this Dask cluster, not on this computer."),
    ] = None,
    out: options.Out = None,
) -> None:
    """Simulate a study: a row for each scenario and rule."""
    from mse_core.cli.output import check_target, emit, run_with_progress, warn
    from mse_core.decision.diagnostics import StudyCaveat
    from mse_core.simulation.cluster import connected
    from mse_core.simulation.experiment import Experiment
    from mse_core.sources.catalogue import load_study

    check_target(out, study)
    experiment = Experiment.of(
        load_study(study), scenarios or (), rules or (), replicates, seed, options.factors(assume)
    )
    simulate = partial(run_with_progress, experiment, cache=not no_cache)
    if scheduler is None:
        results = simulate(threads=threads)
    else:
        with connected(scheduler) as cluster:
            results = simulate(threads=cluster.threads, compute=cluster.compute)
    emit(results.table(), out)
    for caveat in experiment.study.file.evidence.warnings:
        warn(StudyCaveat(caveat))
