"""The commands that list, run and rank."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from mse_core.cli import options


def studies() -> None:
    """List the studies with their scenarios and rule families."""
    import pandas as pd

    from mse_core.cli.output import emit
    from mse_core.library import sources

    rows = [
        {
            "study": each.id,
            "title": each.title,
            "scenarios": " ".join(each.scenarios),
            "families": " ".join(each.study.file.rules if each.study else each.families),
            "assumptions": " ".join(each.study.file.assumptions if each.study else ()),
            "rules": each.count,
        }
        for each in sources().values()
    ]
    emit(pd.DataFrame(rows))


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
    from mse_core.cli.output import check_target, emit, run_with_progress
    from mse_core.library import load_study
    from mse_core.simulation.cluster import connected
    from mse_core.simulation.experiment import Experiment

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


def rank(
    source: Annotated[str, Argument(metavar="SOURCE", help="A study, or a results file.")],
    preferences: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Default: the study's. Repeat for a group's consensus."),
    ] = None,
    per_person: Annotated[
        bool, Option("--per-person", help="In a group, give each file, not each sector, equal say.")
    ] = False,
    require: options.Require = None,
    maximise: options.Maximise = None,
    minimise: options.Minimise = None,
    rerun: Annotated[
        int,
        Option(
            metavar="N",
            min=0,
            max=1000,
            help="Run the N leaders, and each family's best three, again on enough fresh "
            "replicates to test the limits, and rank only those.",
        ),
    ] = 0,
    scenarios: options.Scenarios = None,
    rules: options.Rules = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    assume: options.Assume = None,
    threads: options.Threads = None,
    no_cache: options.NoCache = False,
    rule_columns: options.RuleColumns = None,
    scenario_column: options.ScenarioColumn = None,
    where: options.Where = None,
    table: options.Table = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    out: options.Out = None,
) -> None:
    """Rank the rules of a study or a results file, best first."""
    from mse_core.analysis.file_ranking import Selection
    from mse_core.analysis.requests import Wishes
    from mse_core.cli.output import check_target, emit, note, run_with_progress
    from mse_core.library.ranking import Simulating, rank_source

    check_target(out, source, *preferences or ())
    runner = partial(run_with_progress, threads=threads, cache=not no_cache)
    ranked, notes = rank_source(
        source,
        Wishes(preferences or (), require or (), maximise or (), minimise or ()),
        Selection(options.split(rule_columns), scenario_column, where or (), scenarios or ()),
        Simulating(runner, rules or (), replicates, seed, options.factors(assume), rerun),
        options.reading(table, decimal, encoding),
        by_sector=not per_person,
    )
    emit(ranked, out)
    for each in notes:
        note(each)
