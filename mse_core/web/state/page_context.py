"""A view joined to its results: all that a callback needs."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import TypeVar

import numpy as np

from mse_core.decision.consensus import conflicting_pair
from mse_core.decision.diagnostics import Background, Diagnostic, diagnose
from mse_core.decision.relaxation import nearest
from mse_core.decision.valuation import Valuation
from mse_core.figures.scatter import Highlight, Scatter, highlight
from mse_core.lazy import cached_property
from mse_core.preferences import Preferences
from mse_core.ranking.simulating import rerun_of_leaders
from mse_core.results import Ints, Results
from mse_core.simulation import jobs
from mse_core.simulation.experiment import Experiment
from mse_core.sources.evaluation import Evaluation
from mse_core.sources.source import Source
from mse_core.web.server.access import Forbidden
from mse_core.web.state.result_cache import result_cache
from mse_core.web.state.view import View

T = TypeVar("T")
TOP = 10


@dataclass(frozen=True, eq=False)
class PageContext:
    view: View
    tab: str = ""
    narrow: bool = False
    """Whether the screen is a phone's."""
    trusted: bool = True
    """Whether this user may start large simulations."""
    blocking: bool = False
    """Whether to wait for them, as a pressed button must, instead of raising NotReady."""

    def __post_init__(self) -> None:
        self.view.check(self.source)

    @cached_property
    def source(self) -> Source:
        return result_cache().source(self.view.study)

    @cached_property
    def preferences(self) -> Preferences:
        return self.view.preferences.changed()

    @cached_property
    def experiment(self) -> Experiment:
        return Experiment.of(
            self.source.simulated(), [self.view.scenario], assume=self.view.assumptions
        )

    @cached_property
    def evaluation(self) -> Evaluation:
        """The study's candidates. Raises NotReady while they are being simulated."""
        return self.evaluate((self.view.scenario,), "grid")

    def evaluate(self, scenarios: tuple[str, ...], slot: str) -> Evaluation:
        source, assume = self.source, self.view.assumptions
        key = (self._assumed, scenarios)
        known = self.trusted or result_cache().knows((source, key))
        asker = (
            self if known or not source.is_ready(scenarios, assume) else replace(self, trusted=True)
        )
        return asker.obtain(key, lambda run: source.evaluate(scenarios, assume, run), slot)

    @property
    def _assumed(self) -> Hashable:
        return frozenset(item for item in self.view.assumptions.items() if item[1] != 1)

    def obtain(
        self, key: Hashable, work: Callable[[jobs.Runner], T], slot: str, doing: str = ""
    ) -> T:
        """What some long work on this study gives. Raises NotReady until it is done."""
        key = (self.source, key)
        if not (self.trusted or result_cache().knows(key)):
            raise Forbidden(
                "This has not been simulated yet, and only the facilitator can start a large "
                "simulation. Ask them to open it first."
            )
        return result_cache().obtain(key, work, self.tab, slot, doing, self.blocking)

    @cached_property
    def valuation(self) -> Valuation:
        return self.evaluation.value(self.preferences)

    def value_rules(self, specs: Sequence[str]) -> Valuation:
        """Any rules, on the grid or off it, on the grid's futures and scale."""
        results = self.results_of(specs, self.evaluation)
        return Valuation(results, self.preferences, self.evaluation.scale)

    def results_of(self, specs: Sequence[str], among: Evaluation) -> Results:
        def one(spec: str) -> Results:
            if spec in among.rows:
                return among.results.take([among.rows[spec]])
            return among.results.remember(("outsider", spec), lambda: source.outsider(spec, among))

        source = self.source
        names = tuple(map(source.name_of, specs))
        return among.results.remember(names, lambda: reduce(Results.extend, map(one, names)))

    @cached_property
    def background(self) -> Background:
        return self.source.background(self.evaluation)

    def warnings(self, spec: str | None = None) -> list[Diagnostic]:
        """About the ranking and this rule, or else the best."""
        rule = self.results_of([spec], self.evaluation) if spec else None
        return diagnose(self.valuation, self.background, rule)

    @cached_property
    def shortlist(self) -> dict[str, str]:
        """The letter of each shortlisted rule."""
        specs = dict.fromkeys(map(self.source.name_of, self.view.shortlist))
        return dict(zip(specs, self.source.letters, strict=False))

    @cached_property
    def chosen(self) -> str:
        """The rule on the rule page."""
        if self.view.rule:
            return self.source.name_of(self.view.rule)
        return self.evaluation.specs[self.valuation.order[0]]

    @cached_property
    def rerun(self) -> Valuation | None:
        """The leaders on fresh replicates."""
        fresh = rerun_of_leaders(self.experiment, self.valuation, TOP)
        if fresh is None:
            return None
        key = (self._assumed, fresh.scenarios, fresh.rules, fresh.replicates)
        return self.valuation.of(
            self.obtain(key, lambda run: Evaluation(run(fresh)), "rerun").results
        )

    @property
    def has_spread(self) -> bool:
        """Whether each rule has more than one value of an indicator."""
        return self.evaluation.results.replicates * len(self.evaluation.results.scenarios) > 1

    @property
    def cases(self) -> str:
        """What that spread is over."""
        return "scenarios" if self.evaluation.results.replicates == 1 else "futures"

    @property
    def first_pair(self) -> tuple[str, str] | None:
        """The first objective, against the risk if that is an objective too."""
        first, *others = self.view.preferences.objectives
        risk = self.source.risk.indicator if self.source.risk else None
        return (first, risk if risk and risk in others else others[0]) if others else None

    @property
    def pair(self) -> tuple[str, str] | None:
        """The enlarged pair of objectives. A phone is too narrow for the whole matrix."""
        objectives, pair = self.view.preferences.objectives, self.view.pair
        if pair and pair[0] != pair[1] and set(pair) <= set(objectives):
            return pair
        if len(objectives) == 2:
            return self.first_pair
        return (conflicting_pair(self.valuation) or self.first_pair) if self.narrow else None

    def nearest_misses(self, rows: Ints | None = None) -> list[int]:
        """The rules that come closest to being acceptable."""
        every = np.arange(len(self.evaluation.specs))
        return nearest(self.valuation, every if rows is None else rows, TOP)

    def scatter(self, *highlights: Highlight) -> Scatter:
        if self.shortlist:
            listed = self.value_rules(list(self.shortlist))
            highlights = (highlight("Shortlist", listed, [*self.shortlist.values()]), *highlights)
        valuation, source = self.valuation, self.source
        return Scatter(
            self.evaluation,
            valuation,
            source.families,
            valuation.best,
            highlights,
            describe=source.describe,
            zoomed=self.view.zoom,
        )

    def position(self, family: str) -> int:
        """Fixes a family's colour and marker."""
        return list(self.source.families).index(family)
