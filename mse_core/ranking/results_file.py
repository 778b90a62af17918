"""What `rank` does with a results file."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NoReturn

from mse_core.decision.diagnostics import Background
from mse_core.decision.scale import Scale
from mse_core.decision.valuation import Valuation
from mse_core.errors import InputError, unknown
from mse_core.preferences import Preferences
from mse_core.ranking.outcome import Ranking, rank_valuations
from mse_core.readers.roles.results import (
    Imported,
    filter_parts,
    filtered,
    import_results,
    split_filters,
)
from mse_core.readers.roles.results_columns import propose, with_role
from mse_core.readers.sheet import Sheet
from mse_core.results import MEAN, Results
from mse_core.sources.evaluation import Evaluation
from mse_core.sources.imported import ImportedSource
from mse_core.text.numbers import listing


@dataclass(frozen=True)
class Selection:
    """Which of a file's rows to use, and what its columns are, where the file leaves doubt."""

    rule_columns: Sequence[str] = ()
    scenario_column: str | None = None
    where: Sequence[str] = ()
    scenarios: Sequence[str] = ()


def select(sheet: Sheet, selection: Selection, wanted: Sequence[str]) -> tuple[Imported, Scale]:
    """The chosen rows, with the scale of all the rules, which filtering rules must not move."""
    layout = propose(sheet, selection.rule_columns, selection.scenario_column, wanted)
    rule_columns, where = with_role(layout, "rule"), split_filters(sheet, selection.where)
    if chosen := [name for name in selection.scenarios if name != "all"]:
        if not (columns := with_role(layout, "scenario")):
            raise InputError(
                f"{sheet.name} has no column of scenarios. Name it: --scenario-column."
            )
        where += [f"{columns[0]}={name}" for name in chosen]
    imported = import_results(filtered(sheet, where), layout)
    other = [each for each in where if filter_parts(sheet, each)[0] not in rule_columns]
    whole = imported if other == where else import_results(filtered(sheet, other), layout)
    imported, whole = _as_spelled(imported, wanted), _as_spelled(whole, wanted)
    imported.notes.insert(0, f"A rule is made by: {listing(rule_columns) or 'the whole table'}.")
    return imported, Scale.of(whole.results)


def _as_spelled(imported: Imported, wanted: Sequence[str]) -> Imported:
    """Let the user's name for an indicator differ from the file's in letter case."""
    indicators = imported.results.indicators
    folded = [name.casefold() for name in indicators]
    spelling = {k.casefold(): k for k in wanted if folded.count(k.casefold()) == 1}
    renamed = {spelling.get(name.casefold(), name): each for name, each in indicators.items()}
    return replace(imported, results=replace(imported.results, indicators=renamed))


def check_directions(preferences: Preferences, imported: Imported) -> None:
    preferences.check(imported.results.indicators)
    if unsaid := [name for name, each in preferences.objectives.items() if each.better is None]:
        raise InputError(
            f"The file does not say whether more {listing(unsaid, 'or')} is better. Use --maximise "
            'or --minimise, or give the objective better = "more" or "less".'
        )


def ask_for_objectives(sheet: Sheet, selection: Selection) -> NoReturn:
    names = list(select(sheet, selection, [])[0].results.indicators)
    raise InputError(
        f"{sheet.name} does not say whether more is better. Name the objectives with "
        f"--maximise and --minimise, from: {', '.join(names[:60])}."
    )


def rank_imported(
    source: ImportedSource,
    scenarios: Sequence[str],
    everyone: Sequence[Preferences],
    by_sector: bool,
) -> Ranking:
    """Results that have been added, as the pages rank them."""
    for name in scenarios:
        if name not in source.scenarios:
            raise unknown("scenario", name, source.scenarios)
    filed = replace(source, results=source.filed)
    evaluations = [filed.evaluate((name,)) for name in scenarios or [MEAN]]
    valuations = [list(map(each.value, everyone)) for each in evaluations]
    return rank_valuations(valuations, filed.background(evaluations[0]), by_sector)


def rank_sheet(
    sheet: Sheet, selection: Selection, everyone: Sequence[Preferences], by_sector: bool
) -> Ranking:
    everyone = everyone or ask_for_objectives(sheet, selection)
    named = [name for each in everyone for name in each.named]
    imported, scale = select(sheet, selection, named)
    for preferences in everyone:
        check_directions(preferences, imported)
    valuations = [Valuation(imported.results, each, scale) for each in everyone]

    def in_every_scenario(spec: str) -> Results | None:
        if selection.scenarios:
            with contextlib.suppress(InputError):  # a fault in the rows that were not asked for
                whole = select(sheet, replace(selection, scenarios=()), named)[0].results
                return whole.take([Evaluation(whole).rows[spec]])
        return None

    background = Background(in_every_scenario=in_every_scenario)
    return replace(rank_valuations([valuations], background, by_sector), notes=imported.notes)
