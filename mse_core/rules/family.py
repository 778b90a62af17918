"""How a family of decision rules declares itself, and one rule of a family."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from mse_core.errors import InputError, unknown
from mse_core.kernels.compiling import Kernel
from mse_core.kernels.layout import TERMS, Array, Observation
from mse_core.lazy import cached_property
from mse_core.text import numbers
from mse_core.text.language import mark, translated

Values = Mapping[str, float]

_REFINED = {
    "average": mark("Catch rates are averaged over {average}."),
    "max_change": mark("The quota moves by at most {max_change} a year."),
    "cap": mark("It never exceeds {cap}."),
    "closure": mark("The fishery closes below a catch rate of {closure}."),
}
_LAST_LINES = {
    "max_change": "M = max_change × TAC(y − 1)\n"
    "M > 0 → TAC ← clip(TAC, TAC(y − 1) − M, TAC(y − 1) + M)",
    "cap": "TAC ← min(TAC, cap)",
    "closure": "I < closure → TAC ← 0",
}
"""The refinements that act on a family's quota, in the order in which they do."""


@dataclass(frozen=True)
class Parameter:
    """One number of a rule. Sliders, parsing and validation all come from this."""

    name: str
    label: str
    unit: str
    """'share' shows as a percentage, and 'cpue' stands for the study's unit of catch rate."""
    default: float
    low: float
    high: float
    help: str
    whole: bool = False
    optional: bool = False
    """Left out of a rule's name and tables while it has its default."""

    def check(self, value: float, family: str) -> float:
        if not (math.isfinite(value) and self.low <= value <= self.high):
            raise InputError(
                f"{family}: {self.name} must be a finite number from {self.low:g} to "
                f"{self.high:g}, not {value:g}."
            )
        if self.whole and value != round(value):
            raise InputError(f"{family}: {self.name} must be a whole number, not {value:g}.")
        return float(f"{value:.12g}") + 0.0

    def show(self, value: float) -> str:
        return numbers.quantity(value, "" if self.unit == "cpue" else self.unit, digits=4)


def steady(level: Array, years_ago: Array) -> Array:
    """An index that has stood at `level` times its starting value."""
    return level + 0 * years_ago


@dataclass(frozen=True)
class Shape:
    """How to draw a family: its own kernel is run on made-up observations."""

    label: str
    low: float = 0.0
    high: float = 2.5
    history: Callable[[Array, Array], Array] = steady
    """(x, years before the newest observation) → observation over its starting level."""
    natural: bool = True
    """Show x in the observation's unit. Otherwise it shows as a percentage."""
    note: str = ""
    """A sentence under the figure."""


@dataclass(frozen=True)
class Decision:
    """One year's decision on real data, for a family to put into words."""

    settings: Values
    memory: Values
    """The rule's memory afterwards, by the names of its rows."""
    seen: Values
    """The newest observations that it read, by column."""
    latent: bool
    """Whether the quota changed the year before."""


def years_back(newest: float, count: float = 1) -> range:
    """`count` years of data, of which the newest is `newest` years before the quota's year."""
    return range(int(newest), int(newest + count))


@dataclass(frozen=True, eq=False)
class Family:
    """A kind of decision rule."""

    id: str
    label: str
    help: str
    parameters: tuple[Parameter, ...]
    needs: tuple[Observation, ...]
    decide: Kernel
    """Sets record.tac[now]; see kernels.layout.RULE_STAGE."""
    sentence: Callable[[Values], str]
    reads: Callable[[Values], Mapping[Observation, range]]
    """The years of each observation that a decision cannot do without; see `years_back`."""
    explain: Callable[[Decision], str]
    """Why the rule decided as it did, in a sentence or two."""
    shape: Shape
    adjusts: bool = False
    """Whether it works from the previous quota, and so needs one to start from."""
    starts_from: Callable[[Values], tuple[Observation, ...]] = lambda _: ()
    """The observations that it measures against their starting level."""
    memory: tuple[str, ...] = ()
    """Names of the rows of record.memory."""
    plotted: Mapping[str, str] = field(default_factory=dict)
    """Labels of the memory rows that are estimates of biomass, to draw beside the true one."""
    formula: str = ""
    """Its equations before any refinement, a line each, taken in order for the quota of year y.

    TAC starts as the year before's. The rule first decides in first_year, and the starting levels
    are those of start_year. I is the catch rate that a closure goes by.
    """

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(parameter.name for parameter in self.parameters)

    def parameter(self, name: str) -> Parameter:
        if name not in self.names:
            raise unknown(f"{self.id} parameter", name, self.names)
        return self.parameters[self.names.index(name)]

    def rule(self, given: Values, defaults: Values | None = None) -> "Rule":
        """The rule with these values; the rest come from `defaults`, or else the family's."""
        values = {parameter.name: parameter.default for parameter in self.parameters}
        chosen = {**(defaults or {}), **given}
        for name, value in chosen.items():
            values[name] = self.parameter(name).check(value, self.id)
        return Rule(self, tuple(values.values()), frozenset(defaults or ()))


@dataclass(frozen=True)
class Rule:
    """A family with a value for each parameter."""

    family: Family
    values: tuple[float, ...]
    spelled: frozenset[str] = field(default=frozenset(), compare=False)
    """Optional parameters that the name spells out all the same, since a study resets them."""

    @property
    def settings(self) -> dict[str, float]:
        return dict(zip(self.family.names, self.values, strict=True))

    @cached_property
    def stated(self) -> dict[str, float]:
        return {
            parameter.name: value
            for parameter, value in zip(self.family.parameters, self.values, strict=True)
            if not parameter.optional
            or value != parameter.default
            or parameter.name in self.spelled
        }

    @cached_property
    def spec(self) -> str:
        """The rule's name, as in 'survey:cv=0.28,rate=0.1'."""
        stated = ",".join([f"{name}={value:.12g}" for name, value in self.stated.items()])
        return f"{self.family.id}:{stated}" if stated else self.family.id

    @property
    def sentence(self) -> str:
        settings = self.settings
        refined = [name for name in _REFINED if self._is_refined(name, settings)]
        shown = {name: self.family.parameter(name).show(settings[name]) for name in refined}
        return " ".join(
            [
                self.family.sentence(settings),
                *(translated(_REFINED[name]).format(**shown) for name in refined),
            ]
        )

    @property
    def formula(self) -> str:
        """The family's, with the refinements that are on. Empty if the family gives none."""
        last = [line for name, line in _LAST_LINES.items() if self._is_refined(name, self.settings)]
        return self.family.formula and "\n".join([self.family.formula, *last])

    @property
    def in_force(self) -> dict[str, float]:
        """The settings to print with the formula: all but the refinements that are off."""
        return {
            each.name: value
            for each, value in zip(self.family.parameters, self.values, strict=True)
            if value or not (each.optional and each.name in _LAST_LINES)
        }

    def _is_refined(self, name: str, settings: Values) -> bool:
        return name in settings and settings[name] != TERMS[name]

    def as_array(self) -> Array:
        return np.array(self.values, dtype=np.float64)
