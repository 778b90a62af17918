"""A second opinion on the leaders, from futures that had no part in choosing them."""

from typing import Any

from dash import Output, html

from mse_core.decision.diagnostics import diagnose
from mse_core.text.numbers import counted
from mse_core.text.warnings import signed
from mse_core.web.components.answers import lead
from mse_core.web.components.tables import rule_table
from mse_core.web.state.callbacks import live
from mse_core.web.state.page_context import PageContext


def rerun_section() -> html.Section:
    return html.Section(id="rerun")


@live(Output("rerun", "children"), shows_errors=True)
def _show_rerun(context: PageContext) -> list[Any]:
    fresh = context.rerun if context.view.rerun else None
    if fresh is None:
        return []
    title = f"The leaders on {counted(fresh.results.replicates, 'fresh future')}"
    specs, rows = fresh.results.rules["rule"].tolist(), fresh.order.tolist()
    if fresh.best is None:
        verdict = lead("None of them holds up.", "Tighten the limit, then rerun the new leaders.")
    else:
        verdict = lead("Best on fresh futures:", context.source.describe(specs[fresh.best]))
    remarks = [
        signed(
            k
            for k in diagnose(fresh, context.background, fresh.results.take([row]))
            if k.about_rule
        )
        or "Within the limits, at 95% confidence."
        for row in rows
    ]
    before = [f"{context.valuation.ranks[context.evaluation.rows[specs[row]]]:,}" for row in rows]
    return [
        html.H2(title),
        verdict,
        rule_table(context, fresh, title, rows, remarks, ("Was", before)),
    ]
