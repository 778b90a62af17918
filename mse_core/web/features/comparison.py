"""The rules on the comparison page, and what is worked out for them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from mse_core.decision.resampling import chance_best
from mse_core.decision.robustness import Robustness, across_scenarios, restated
from mse_core.decision.scale import Scale
from mse_core.decision.valuation import Valuation
from mse_core.decision.weight_pool import Pool, pool_of
from mse_core.figures.card import distinct_names
from mse_core.figures.compared import ComparedRule, compared_rules, reference
from mse_core.figures.style import Chart, captioned
from mse_core.lazy import cached_property
from mse_core.ranking.individual import make_way
from mse_core.results import Floats, Results
from mse_core.sources.evaluation import Evaluation
from mse_core.text import sentences
from mse_core.text.language import tr
from mse_core.web.state.page_context import PageContext

NO_FISHING = "constant:tac=0"
_LEADERS = 3
_MOST_SUGGESTED = 6


@dataclass(frozen=True, eq=False)
class Comparison:
    context: PageContext

    @cached_property
    def tags(self) -> dict[str, str]:
        """The shortlist; or, while it is empty, the options that differ."""
        context = self.context
        if context.shortlist or (context.view.format > 1 and len(context.options) > 1):
            return context.shortlist or context.options
        valuation, families = context.valuation, context.evaluation.families.values()
        bests = [int(rows[np.argmin(valuation.ranks[rows])]) for rows in families]
        rows = sorted(
            {*valuation.order[:_LEADERS].tolist(), *bests}, key=valuation.ranks.__getitem__
        )
        return context.lettered([context.evaluation.specs[row] for row in rows[:_MOST_SUGGESTED]])

    @cached_property
    def names(self) -> dict[str, tuple[str, str]]:
        """Each rule's letter and name."""
        names = distinct_names(self.valuation)
        if (best := self.valuation.best) is not None:
            leads = list(self.tags)[best] == next(iter(self.context.options), None)
            names[best] = tr("Best on balance") if leads else tr("Best of these")
        return dict(zip(self.tags, zip(self.tags.values(), names, strict=True), strict=True))

    @cached_property
    def valuation(self) -> Valuation:
        return self.context.value_rules(list(self.tags))

    @cached_property
    def chances(self) -> Floats:
        return chance_best(self.valuation, np.arange(len(self.tags)))

    @cached_property
    def rules(self) -> list[ComparedRule]:
        return compared_rules(self.tags)

    def keyed(self, charts: list[Chart], *lines: str) -> list[Chart]:
        """The charts, with what each letter stands for in their downloaded images."""
        valuation, describe = self.valuation, self.context.source.describe
        key = [
            f"{tag}. {describe(spec)} {'' if acceptable else tr('Ruled out')}"
            for (spec, tag), acceptable in zip(self.tags.items(), valuation.acceptable, strict=True)
        ]
        return captioned(
            charts, *lines, *key, sentences.limits(valuation), sentences.unlike(valuation)
        )

    @property
    def with_reference(self) -> list[ComparedRule]:
        return [*self.rules, reference(NO_FISHING)]

    @cached_property
    def everywhere(self) -> Evaluation:
        """The whole grid in every scenario."""
        return self.context.evaluate(tuple(self.context.source.scenarios), "scenarios")

    @cached_property
    def by_scenario(self) -> Results:
        return self.context.results_of(list(self.tags), self.everywhere)

    @cached_property
    def robustness(self) -> tuple[Robustness, Robustness]:
        """Of the compared rules, and of the whole grid."""
        grid = self.everywhere.results
        scale = grid.remember("one scale", lambda: Scale.of(grid, across_scenarios=True))
        preferences = restated(self.context.valuation, scale)
        weights = np.array(self.context.source.scenario_weights)
        whole = across_scenarios(grid, preferences, scale, weights)
        few = across_scenarios(self.by_scenario, preferences, scale, weights, rivals=whole)
        return few, replace(whole, attainable=few.attainable)

    def table(self) -> pd.DataFrame:
        """A row per scenario and rule. The scenario on show also has its own `utility`."""
        few, tags, here = self.robustness[0], list(self.tags.values()), self.valuation
        shown: dict[str, Any] = {
            "tag": tags,
            "acceptable": here.acceptable,
            "utility": here.utility,
        }
        shared = {"tag": np.tile(tags, len(few.utility)), "acceptable": few.acceptable.ravel()}
        shared["utility_on_shared_scale"] = few.utility.ravel()
        first = make_way(here.results.overall_table(), shown | shared).assign(**shown)
        rest = make_way(self.by_scenario.table(), shown | shared).assign(**shared)
        rest, key = rest[self.by_scenario.present.ravel()], ["scenario", "rule"]
        return pd.concat([first, rest]).groupby(key, sort=False, as_index=False).first()

    @property
    def focus(self) -> str:
        """The indicator that is shown by scenario and area."""
        chosen = self.context.view.compare.indicator
        return (
            chosen
            if chosen in self.context.source.indicators
            else next(iter(self.valuation.objectives))
        )

    def areas(self) -> dict[str, Floats]:
        """The focus indicator's topic in each area: samples[rule, replicate]. May be empty."""
        indicators = self.context.source.indicators
        topics = [each.topic for each in indicators.values() if each.topic]
        topic = indicators[self.focus].topic or next(iter(topics), None)
        samples = self.valuation.results.samples
        return {name: samples(name) for name, each in indicators.items() if each.topic == topic}

    @cached_property
    def pool(self) -> Pool:
        everyone = self.context.view.compare.among == "all"
        return pool_of([self.context.valuation, self.valuation] if everyone else [self.valuation])

    @property
    def three(self) -> list[str]:
        """The objectives at the corners of the weights map; fewer if there are not three."""
        objectives = self.context.view.preferences.objectives
        chosen = [name for name in self.context.view.compare.corners if name in objectives]
        return list(dict.fromkeys([*chosen, *objectives]))[:3]
