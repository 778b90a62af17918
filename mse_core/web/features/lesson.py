"""The game and the three steps after it: what each says and shows."""

from dataclasses import dataclass, replace
from typing import Any

from dash import html

from mse_core.decision.valuation import Valuation
from mse_core.figures import game, style
from mse_core.figures.card import badge
from mse_core.figures.style import Chart
from mse_core.figures.tradeoffs import scatter_pair
from mse_core.figures.trajectories import fan_chart
from mse_core.lazy import cached_property
from mse_core.rules.family import Rule
from mse_core.simulation import jobs
from mse_core.simulation.playing import Played, one_future, play
from mse_core.simulation.trajectories import Trajectories, trajectories
from mse_core.text.language import tr, trn
from mse_core.text.methods import utility_label, why_it_lost
from mse_core.text.numbers import number, quantity
from mse_core.web.components import rule_lists
from mse_core.web.components.controls import explained
from mse_core.web.components.tables import table
from mse_core.web.features.comparison import Comparison
from mse_core.web.state.page_context import PageContext


@dataclass(frozen=True, eq=False)
class Lesson:
    context: PageContext

    @cached_property
    def played(self) -> Played:
        return play(
            self.context.experiment, self.context.view.game.future, self.context.view.game.quotas
        )

    @cached_property
    def _comparison(self) -> Comparison:
        return Comparison(self.context)

    @cached_property
    def _rules(self) -> list[Rule]:
        return list(map(self.context.source.simulated().find_rule, self._comparison.tags))

    @property
    def _example(self) -> int:
        """The best of the compared rules, which the three steps follow."""
        return int(self._comparison.valuation.order[0])

    def _path(self, rule: Rule) -> Trajectories:
        return trajectories(
            one_future(self.context.experiment, self.context.view.game.future), rule
        )

    @cached_property
    def scores(self) -> Valuation:
        """The player in row 0 and then the rules, in the very same future."""
        same = one_future(self.context.experiment, self.context.view.game.future)
        theirs = jobs.run(same.with_rules(self._rules))
        return replace(self.context.valuation, results=self.played.results.extend(theirs))

    def _danger_level(self) -> float | None:
        source = self.context.source
        measures = source.simulated().file.indicators
        return self.played.stock_at(measures[source.risk.indicator]) if source.risk else None

    def charts(self) -> list[Chart]:
        context, study, step = (
            self.context,
            self.context.source.simulated(),
            self.context.view.game.step,
        )
        if step == 0 and not self.played.finished:
            unit = study.file.model.cpue_unit
            return game.monitoring(self.played.known(), unit, self.played.starting_quota)
        if step < 2:
            rows = range(len(self._rules)) if step == 0 else [self._example]
            paths = [self._path(self._rules[row]).series for row in rows]
            return [
                game.side_by_side(
                    study.series[name],
                    study.years,
                    self.played.series[name] if step == 0 else None,
                    [self._comparison.rules[row] for row in rows],
                    [path[name][:, 0] for path in paths],
                    self._danger_level() if name == "biomass" else None,
                )
                for name in ("biomass", "tac")
            ]
        if step == 2:
            many = trajectories(context.experiment, self._rules[self._example])
            shown = [replace(study.series["biomass"], label=tr("Stock")), study.series["tac"]]
            return [fan_chart(many, each, style.letter_colour(self.example[1])) for each in shown]
        scatter = context.scatter(self.example[0])
        return [scatter_pair(scatter, *context.first_pair)] if context.first_pair else []

    @property
    def example(self) -> tuple[str, str]:
        """The rule that the three steps follow, and its letter."""
        return list(self._comparison.tags.items())[self._example]

    def briefing(self) -> list[Any]:
        played, source = self.played, self.context.source
        rate = quantity(played.known()["cpue"].iloc[-1], source.simulated().file.model.cpue_unit)
        aims = [source.indicators[name] for name in self.context.preferences.objectives]
        left = len(played.years) - played.played
        return [
            html.H2(tr("Set the quota for {year}", year=played.years[played.played])),
            html.P(
                tr(
                    "Last year it was {quota} t, and the catch rate was {rate}.",
                    quota=number(played.quota),
                    rate=rate,
                )
            ),
            html.P(tr("Like a real manager, you cannot see the stock.")),
            html.P(
                trn(
                    "In {count} year you will be judged on:",
                    "In {count} years you will be judged on:",
                    left,
                )
            ),
            html.Ul([html.Li(explained(each.label, each.help)) for each in aims]),
        ]

    def verdict(self) -> list[Any]:
        scores, biomass = self.scores, self.played.series["biomass"]
        ahead = int((scores.merit[1:] > max(scores.merit[0], 0)).sum())
        headline = (
            trn("{count} rule beat you", "{count} rules beat you", ahead)
            if ahead
            else tr("No rule beat you")
        )
        ends = {"start": number(biomass[0]), "end": number(biomass[-1])}
        lines = [tr("The stock began at {start} t and ended at {end} t.", **ends), self._danger()]
        if scores.best:
            lines.append(why_it_lost(scores, 0, scores.best))
        return [html.H2(headline), *(html.P(line) for line in lines if line)]

    def _danger(self) -> str:
        """In one future a probability is a plain yes or no, so this says when it happened."""
        source = self.context.source
        measures = source.simulated().file.indicators
        at = self.played.first_below(measures[source.risk.indicator]) if source.risk else None
        return (
            ""
            if at is None
            else tr("It passed the danger level in {year}.", year=self.played.years[at])
        )

    def score_table(self) -> html.Div:
        scores, who = self.scores, [tr("You"), *map(badge, self._comparison.tags.values())]
        rows = [
            [who[row], *rule_lists.figures(scores, row), "" if scores.acceptable[row] else "✗"]
            for row in scores.order.tolist()
        ]
        titles = map(rule_lists.heading, scores.objectives.values())
        head = ["", *titles, utility_label(scores.preferences), ""]
        return table(tr("Scores"), head, rows, "figures")
