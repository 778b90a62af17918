"""The commands that list, run and rank."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from mse_core.cli import options


def studies() -> None:
    """List the studies with their scenarios and rule families."""
    import pandas as pd

    from mse_core.cli.output import emit
    from mse_core.studies import built_in

    rows = [
        {
            "study": study.id,
            "title": study.title,
            "scenarios": " ".join(study.scenarios),
            "families": " ".join(study.file.rules),
            "assumptions": " ".join(study.file.assumptions),
            "rules": len(study.grid()),
            "replicates": study.file.simulation.replicates,
        }
        for study in built_in().values()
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
    out: options.Out = None,
) -> None:
    """Simulate a study: a row for each scenario and rule."""
    from mse_core.cli.output import check_target, emit, run_with_progress
    from mse_core.simulation.experiment import Experiment
    from mse_core.studies import load_study

    check_target(out)
    experiment = Experiment.of(
        load_study(study), scenarios or (), rules or (), replicates, seed, options.factors(assume)
    )
    emit(run_with_progress(experiment, threads=threads, cache=not no_cache).table(), out)


def rank(
    source: options.Study,
    preferences: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Default: the study's. Repeat for a group's consensus."),
    ] = None,
    per_person: Annotated[
        bool, Option("--per-person", help="In a group, give each file, not each sector, equal say.")
    ] = False,
    require: Annotated[
        list[str] | None,
        Option(metavar="CONDITION", help="A limit such as 'risk<=0.001'. Repeat for more."),
    ] = None,
    maximise: Annotated[
        list[str] | None, Option(metavar="ID", help="An objective, replacing the default ones.")
    ] = None,
    minimise: Annotated[
        list[str] | None, Option(metavar="ID", help="An objective, replacing the default ones.")
    ] = None,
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
    out: options.Out = None,
) -> None:
    """Rank a study's rules, best first, within each scenario."""
    from mse_core.analysis.ranking import adjusted, rank_study
    from mse_core.cli.output import check_target, emit, note, run_with_progress
    from mse_core.preferences import read_preferences
    from mse_core.simulation.experiment import Experiment
    from mse_core.studies import load_study

    check_target(out)
    study = load_study(source)
    everyone = [read_preferences(path, study.preferences) for path in preferences or ()]
    everyone = [
        adjusted(each, require or (), maximise or (), minimise or ())
        for each in everyone or [study.preferences]
    ]
    experiment = Experiment.of(
        study, scenarios or (), rules or (), replicates, seed, options.factors(assume)
    )
    runner = partial(run_with_progress, threads=threads, cache=not no_cache)
    table, notes = rank_study(experiment, everyone, runner, rerun=rerun, by_sector=not per_person)
    emit(table, out)
    for each in notes:
        note(each)
