"""The command that searches beyond the grid."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from mse_core.cli import options
from mse_core.errors import InputError


def tune(
    study: options.Study,
    spec: Annotated[
        str, Argument(metavar="SPEC", help="A family, with any parameters that are to stay fixed.")
    ],
    vary: Annotated[
        list[str] | None,
        Option(metavar="NAME[=LOW:HIGH]", help="A parameter to vary. Default: the grid's."),
    ] = None,
    target: Annotated[
        str | None,
        Option(metavar="ID=VALUE", help="Meet this, such as safety=0.9, by varying one parameter."),
    ] = None,
    preferences: Annotated[
        Path | None, Option(metavar="FILE", help="Default: the study's.")
    ] = None,
    require: options.Require = None,
    maximise: options.Maximise = None,
    minimise: options.Minimise = None,
    scenario: Annotated[str | None, Option(metavar="ID", help="Default: the study's.")] = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    assume: options.Assume = None,
    threads: options.Threads = None,
    no_cache: options.NoCache = False,
    out: options.Out = None,
) -> None:
    """Find a family's best rule, or one that meets a target, and score it on fresh futures."""
    from mse_core.cli.output import check_target, emit, note, run_with_progress, warn
    from mse_core.ranking.request import RankRequest
    from mse_core.ranking.tuning import Searcher, Space
    from mse_core.simulation.experiment import Experiment
    from mse_core.sources.catalogue import load_study
    from mse_core.text import tuning

    check_target(out, study, preferences)
    loaded, scenarios = load_study(study), [scenario] if scenario else []
    experiment = Experiment.of(loaded, scenarios, [spec], replicates, seed, options.factors(assume))
    if len(experiment.scenarios) > 1:
        raise InputError("A search takes one scenario.")
    request = RankRequest(
        [preferences] if preferences else (), require or (), maximise or (), minimise or ()
    )
    space, goal = Space.of(experiment, spec, dict(map(_range, vary or ()))), _target(target)
    note("Searching " + ", ".join(f"{k} from {a:g} to {b:g}" for k, (a, b) in space.bounds.items()))
    runner = partial(run_with_progress, threads=threads, cache=not no_cache)
    searcher = Searcher(space, request.everyone(loaded.preferences)[0], runner)
    found = searcher.meet(*goal) if goal else searcher.maximise()
    emit(found.table(), out)
    note(
        tuning.reached(found.fresh, found.searched, goal[0])
        if goal
        else tuning.verdict(found.fresh)
    )
    if found.on_bound:
        note(tuning.on_bound(found.on_bound))
    for each in found.warnings:
        warn(each)


def _range(text: str) -> tuple[str, tuple[float, float] | None]:
    name, equals, ends = text.partition("=")
    try:
        low, high = map(float, ends.split(":")) if equals else (0, 0)
    except ValueError:
        raise InputError(f"Write --vary as NAME or NAME=LOW:HIGH, not '{text[:60]}'.") from None
    return name.strip(), (low, high) if equals else None


def _target(text: str | None) -> tuple[str, float] | None:
    from mse_core.preferences import Condition

    if text is None:
        return None
    try:
        condition = Condition.parse(text if "<" in text or ">" in text else text.replace("=", ">="))
    except InputError:
        raise InputError(f"Write --target as ID=VALUE, not '{text[:60]}'.") from None
    return condition.indicator, condition.limit
