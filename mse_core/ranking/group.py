"""A group's ranking, as a table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from mse_core.decision.consensus import Opinion, consensus, strictest, voting_weights
from mse_core.decision.valuation import Valuation
from mse_core.ranking.individual import evidence_columns, make_way


def common_ground(valuations: Sequence[Valuation]) -> Valuation:
    """It accepts just what everyone accepts."""
    scale = next((each for each in valuations if each.preferences.weighs), valuations[0]).scale
    return Valuation(valuations[0].results, strictest(v.preferences for v in valuations), scale)


def _opinions(valuations: Sequence[Valuation]) -> list[Opinion]:
    """Money cannot be averaged with scores, so beside them it counts as a share of its best."""
    in_money = [each.method.in_money for each in valuations]
    opinions = [Opinion.of(each) for each in valuations]
    return [
        Opinion(each.utility / (np.abs(each.utility.max()) or 1.0), each.acceptable)
        if is_money and not all(in_money)
        else each
        for each, is_money in zip(opinions, in_money, strict=True)
    ]


def group_table(valuations: Sequence[Valuation], by_sector: bool) -> pd.DataFrame:
    """Indexed by each rule's position. Preferences that name no sector are one of their own."""
    sectors = [each.preferences.sector or f"\0{at}" for at, each in enumerate(valuations)]
    found, common = (
        consensus(_opinions(valuations), voting_weights(sectors, by_sector)),
        common_ground(valuations),
    )
    order = found.order[np.argsort(common.missing[found.order], kind="stable")]
    blank = np.where(common.missing, np.nan, 1.0)
    added: dict[str, Any] = {
        "rank": pd.array(blank * (np.argsort(order) + 1), dtype="Int64"),
        "utility": blank * found.nash_accepting,
        "acceptable": found.unanimous,
        "on_frontier": common.on_frontier,
        "utility_mean": blank * found.mean,
        "utility_min": blank * found.minimum,
        "utility_nash": blank * found.nash,
        "acceptable_share": found.share,
        **evidence_columns(common),
    }
    table = common.results.overall_table().pipe(make_way, added).assign(**added)
    return table.iloc[order]
