"""The game and the three steps after it: what each says and shows."""

from dataclasses import dataclass, replace
from typing import Any

from dash import html

from mse_core.decision.relaxation import thresholds
from mse_core.decision.valuation import Valuation
from mse_core.figures import game
from mse_core.figures.scatter import highlight
from mse_core.figures.style import Chart
from mse_core.figures.tradeoffs import scatter_pair
from mse_core.figures.trajectories import fan_chart, quota_in_words
from mse_core.lazy import cached_property
from mse_core.rules.family import Rule
from mse_core.simulation import jobs
from mse_core.simulation.playing import Played, one_future, play
from mse_core.simulation.trajectories import Trajectories, trajectories
from mse_core.text import sentences
from mse_core.text.methods import show_utility, why_it_lost
from mse_core.text.numbers import counted, listing, lowered, number, quantity
from mse_core.web.components import answers
from mse_core.web.components.controls import term
from mse_core.web.components.tables import Entry, emphasised, entry_table
from mse_core.web.features.comparison import Comparison
from mse_core.web.state.page_context import PageContext

STEPS = ("Be the manager", "One future", "Many futures", "Many rules")
_OTHER_DATA = {"survey": "a survey", "prerecruit": "counts of young stock, soon big enough to keep"}
_SCORING = "The score, or utility, combines all these. On Trade-offs you can say what matters most."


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

    def answer(self) -> list[Any]:
        step = self.context.view.game.step
        if step == 0:
            return self._reveal() if self.played.finished else self._briefing()
        return (self._one_future, self._many_futures, self._many_rules)[step - 1]()

    def _briefing(self) -> list[Any]:
        played, known = self.played, self.played.known()
        rate = quantity(
            known["cpue"].iloc[-1], self.context.source.simulated().file.model.cpue_unit
        )
        left = counted(len(played.years) - played.played, "year")
        objectives = [
            self.context.source.indicators[name] for name in self.context.preferences.objectives
        ]
        others = [words for name, words in _OTHER_DATA.items() if name in known]
        aims = listing([lowered(each.label) for each in objectives])
        return [
            answers.lead(
                f"Set the quota for {self._year(played.played)}.",
                f"Last year it was {number(played.quota)} t, and the catch rate was {rate}.",
            ),
            html.P([
                "Like a real manager, you cannot see the stock: only ",
                term("catch rate", "catch rates"),
                f", which follow it loosely{''.join(f', and {each}' for each in others)}. ",
                f"In {left} you will be judged on ",
                *answers.with_objectives(f"{aims}.", objectives),
            ]),
        ]  # fmt: skip

    def _year(self, at: int) -> str:
        year = self.played.years[at]
        return f"year {year}" if year < 1000 else str(year)

    def _shortcoming(self, tag: str, best: int) -> str:
        scores = self.scores
        if failed := self._failed(0):
            return f"You failed on {self._labels(failed)}{self._danger(failed)}."
        yours, theirs = (show_utility(scores, scores.utility[at]) for at in (0, best))
        why = lowered(why_it_lost(scores, 0, best))
        scored = f"Overall you scored {yours}, against {theirs} for rule {tag}."
        return f"{scored} You were {why}" if scores.preferences.weighs else scored

    def _failed(self, row: int) -> list[str]:
        """The indicators on which a limit was missed."""
        missed = [each.indicator for each in thresholds(self.scores) if each.shortfall[row] > 0]
        return list(dict.fromkeys(missed))

    def _labels(self, names: list[str]) -> str:
        return listing([lowered(self.context.source.indicators[name].label) for name in names])

    def _danger(self, failed: list[str]) -> str:
        """In one future a probability is a plain yes or no, so this says when it happened."""
        measures = self.context.source.simulated().file.indicators
        for at in (self.played.first_below(measures[name]) for name in failed):
            if at is not None:
                stock = number(self.played.series["biomass"][at])
                return f": in {self._year(at)} the stock, at {stock} t, was past the danger level"
        return ""

    def _danger_level(self) -> float | None:
        source = self.context.source
        measures = source.simulated().file.indicators
        return self.played.stock_at(measures[source.risk.indicator]) if source.risk else None

    def _reveal(self) -> list[Any]:
        scores, tags = self.scores, list(self._comparison.tags.values())
        ahead = [
            tag
            for tag, merit in zip(tags, scores.merit[1:], strict=True)
            if merit > max(scores.merit[0], 0)
        ]
        rules = f"{counted(len(tags), 'decision rule')}, listed below, fished the same years"
        better = "all" if len(ahead) == len(tags) > 1 else listing(ahead) or "none"
        verdict = f"{rules}, and {better} did better than you."
        if ahead and scores.best is not None:
            verdict += f" {self._shortcoming(tags[scores.best - 1], scores.best)}"
        if scores.best is None:
            verdict = f"{rules}. Neither they nor you met the limits set on Trade-offs."
        biomass = self.played.series["biomass"]
        stock = f"The stock began at {number(biomass[0])} t and ended at {number(biomass[-1])} t."
        if biomass.min() < 0.9 * min(biomass[0], biomass[-1]):
            year = self._year(int(biomass.argmin()))
            stock += f" In {year} it was down to {number(biomass.min())} t."
        return [
            answers.lead("In this one future:", verdict),
            html.P(
                answers.with_objectives(
                    f"You got {sentences.gives(scores, 0)}. {stock}", scores.objectives.values()
                )
            ),
            html.P(_SCORING, className="hint"),
        ]

    def _one_future(self) -> list[Any]:
        return [
            answers.lead(
                "A rule does your job, the same way every year:",
                self.context.source.describe(self._rules[self._example].spec),
            ),
            html.P(
                "Here it is in one future. It too sees only noisy data. Try another future: "
                "the same rule meets other luck."
            ),
        ]

    def _many_futures(self) -> list[Any]:
        futures = counted(self.context.experiment.replicates, "future")
        gives = sentences.gives(self._comparison.valuation, self._example)
        rule = self._rules[self._example]
        quota = quota_in_words(trajectories(self.context.experiment, rule))
        return [
            answers.lead(
                "One future can be lucky, so we try many.",
                f"Over {futures}, that rule gives {gives}.",
            ),
            html.P(f"{quota} {rule.family.help}"),
            html.P(
                "Half of the futures lie in the dark band, and nine in ten in the wider, pale one. "
                "The thick line is the middle, and each thin line is one future.",
                className="hint",
            ),
        ]

    def _many_rules(self) -> list[Any]:
        rules = counted(len(self.context.evaluation.specs), "rule")
        return [
            answers.lead(
                f"Now do that for {rules}.",
                "Each point is one rule, tested on the same futures. Colours are kinds of rule.",
            ),
            html.P(
                [
                    "Along the ",
                    term("frontier"),
                    ", more of one thing costs some of another. "
                    "Science draws that line, and people choose where on it to be.",
                ]
            ),
        ]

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
        rule = self._rules[self._example]
        if step == 2:
            many, position = (
                trajectories(context.experiment, rule),
                context.position(rule.family.id),
            )
            shown = [replace(study.series["biomass"], label="Stock"), study.series["tac"]]
            return [fan_chart(many, series, position) for series in shown]
        this = highlight("That rule", context.value_rules([rule.spec]), [""], "hexagram")
        scatter = replace(context.scatter(), highlights=[this], best=None)
        return [scatter_pair(scatter, *context.first_pair)] if context.first_pair else []

    def score_table(self) -> html.Div:
        scores, tags = self.scores, ["You", *self._comparison.tags.values()]
        how = ["Your own judgement.", *map(self.context.source.describe, self._comparison.tags)]
        entries = [
            Entry(row, tags[row], emphasised(how[row]), f"Fails on {failed}." if failed else "")
            for row in scores.order.tolist()
            for failed in [self._labels(self._failed(row))]
        ]
        return entry_table("Scores", ("Who", "How"), scores, entries, scores.conditional)
