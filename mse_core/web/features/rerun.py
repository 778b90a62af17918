"""A second opinion on the leaders, from futures that had no part in choosing them."""

from typing import Any

from dash import html

from mse_core.text.language import mark, tr
from mse_core.text.numbers import number
from mse_core.web.components.answers import warning
from mse_core.web.components.rule_lists import rule_table
from mse_core.web.components.workbench import Tab
from mse_core.web.state.page_context import PageContext


def _draw(context: PageContext) -> list[Any]:
    if (fresh := context.rerun) is None:
        return []
    title = tr("The leaders on {futures} fresh futures", futures=number(fresh.results.replicates))
    specs, rows = fresh.results.rules["rule"].tolist(), fresh.order.tolist()
    before = [context.valuation.ranks[context.evaluation.rows[specs[row]]] for row in rows]
    remarks = [tr("It was no. {place}.", place=number(place)) for place in before]
    failed = warning(tr("None of them holds up. Tighten the limit, then rerun the new leaders."))
    return [
        html.H2(title),
        failed if fresh.best is None else None,
        rule_table(context, fresh, title, rows, remarks),
    ]


def _asked(context: PageContext) -> bool:
    return context.view.rerun and context.source.study is not None


RERUN = Tab("rerun", mark("Rerun"), _draw, _asked, _asked)
