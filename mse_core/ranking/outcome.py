"""A finished ranking: its table, and what its reader must be told."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from mse_core.decision.diagnostics import Background, Diagnostic, StudyCaveat, diagnose
from mse_core.decision.valuation import Valuation
from mse_core.ranking.group import common_ground, group_table
from mse_core.ranking.individual import ranked_table


@dataclass(frozen=True)
class Ranking:
    table: pd.DataFrame
    warnings: list[tuple[str, Diagnostic]]
    """Each after its scenario, if there are several and it holds in only that one."""
    notes: Sequence[str] = ()
    """On how a file was read."""


def rank_valuations(
    scenarios: Sequence[Sequence[Valuation]], background: Background, by_sector: bool
) -> Ranking:
    """From everyone's valuation in each scenario."""
    tables, warnings = [], list[tuple[str, Diagnostic]]()
    for group in scenarios:
        results = group[0].results
        if len(group) == 1:
            tables.append(ranked_table(group[0]))
            found = diagnose(group[0], background)
        else:
            tables.append(group_table(group, by_sector))
            first = results.take([tables[-1].index[0]])
            found = diagnose(common_ground(group), background, first, for_group=True)
        scenario = results.scenarios[0] if len(scenarios) > 1 else ""
        warnings += [("" if isinstance(k, StudyCaveat) else scenario, k) for k in found]
    table = pd.concat(tables, ignore_index=True)
    table.attrs["named"] = [name for each in scenarios[0] for name in each.preferences.named]
    return Ranking(table, list(dict.fromkeys(warnings)))
