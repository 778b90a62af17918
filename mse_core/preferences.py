"""What someone wants from a fishery: thresholds, weights, prices and requirements."""

import math
import operator
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from mse_core.errors import InputError, Strict, parse, unknown
from mse_core.results import Bools, Floats

Method = Literal["multiplicative", "additive", "monetary", "screening"]

MAX_OBJECTIVES = 40
ROUNDING = 1e-12
"""Values this close, relatively, count as equal, so that 0.1 + 0.2 meets '<= 0.3'."""

_COMPARISONS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}
_CONDITION = re.compile(r"(.*[^<>=\s])\s*(<=|>=|<|>)\s*([^<>=]+)")


@dataclass(frozen=True)
class Condition:
    """A bound on an indicator in its natural unit, written like 'risk<=0.001'."""

    indicator: str
    comparison: str
    limit: float

    @classmethod
    def parse(cls, text: str) -> Self:
        match = _CONDITION.fullmatch(text[:300].strip().replace("≤", "<=").replace("≥", ">="))
        try:
            limit = float(match[3]) if match else math.nan
        except ValueError:
            limit = math.nan
        if not match or not math.isfinite(limit):
            raise InputError(
                f"Cannot read the condition '{text[:80]}'. Write an indicator, one of "
                "<=, >=, < or >, and a finite number, as in risk<=0.001."
            )
        return cls(match[1], match[2], limit)

    @property
    def is_upper(self) -> bool:
        return self.comparison.startswith("<")

    @property
    def prefix(self) -> str:
        return self.indicator + self.comparison

    def met(self, values: Floats) -> Bools:
        slack = ROUNDING * abs(self.limit)
        outward = self.is_upper == self.comparison.endswith("=")
        return _COMPARISONS[self.comparison](values, self.limit + (slack if outward else -slack))

    def __str__(self) -> str:
        return f"{self.prefix}{self.limit:.12g}"


ConditionText = Annotated[str, AfterValidator(lambda text: str(Condition.parse(text)))]
Number = Annotated[float, Field(strict=True)]


class Objective(Strict):
    """Thresholds on an indicator's 0-1 index, and its weight."""

    m: Number = Field(0.0, ge=0, le=1)
    l: Number = Field(1.0, ge=0, le=1)  # noqa: E741
    weight: Number = Field(1.0, ge=0, le=1e6)
    better: Literal["more", "less"] | None = None
    """Overrides the indicator's own direction."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.m > self.l:
            raise ValueError(f"m ({self.m:g}) must not be above l ({self.l:g})")
        return self


class Money(Strict):
    """Terms of U = (price Y − fishing_cost Y / A^exponent − MC) × [V ≤ variability_limit]."""

    price: Number = Field(ge=0, le=1e9)
    fishing_cost: Number = Field(ge=0, le=1e9)
    exponent: Number = Field(0.5, ge=0, le=2)
    variability_limit: Number = Field(ge=0, le=1e9)
    currency: str = Field("$", pattern=r"^[A-Z]{0,3}\$$")
    catch: str = "yield"
    abundance: str = "abundance"
    monitoring: str = "cost"
    variability: str = "variability"


class Preferences(Strict):
    """One person's or sector's way of valuing rules."""

    format: Literal[1] = 1
    name: str = Field("", max_length=200)
    sector: str = Field("", max_length=200)
    """In a group, those of one sector share its say."""
    method: Method = "multiplicative"
    require: tuple[ConditionText, ...] = Field((), max_length=MAX_OBJECTIVES)
    """Conditions on a rule's summary indicators."""
    pass_marks: tuple[ConditionText, ...] = Field((), max_length=MAX_OBJECTIVES)
    """Conditions tested on each replicate, for the screening method."""
    objectives: dict[str, Objective] = Field(min_length=1, max_length=MAX_OBJECTIVES)
    money: Money | None = None

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.weighs and not any(each.weight for each in self.objectives.values()):
            raise ValueError("all weights are zero; give at least one objective a weight")
        if self.method == "monetary" and self.money is None:
            raise ValueError(
                "the monetary method needs a [money] table with price, fishing_cost and "
                "variability_limit"
            )
        if self.method == "screening" and not self.pass_marks:
            raise ValueError('the screening method needs pass_marks, such as ["aav<=0.1"]')
        return self

    @property
    def weighs(self) -> bool:
        """Whether the method uses m, l and weights."""
        return self.method in ("multiplicative", "additive")

    @property
    def requirements(self) -> list[Condition]:
        return [Condition.parse(text) for text in self.require]

    @property
    def named(self) -> list[str]:
        """Every indicator that these preferences use."""
        conditions = map(Condition.parse, self.require + self.pass_marks)
        names = [*self.objectives, *(condition.indicator for condition in conditions)]
        if money := self.money:
            names += [money.catch, money.abundance, money.monitoring, money.variability]
        return names

    def check(self, indicators: Collection[str], where: str = "Preferences") -> None:
        """Raise if these preferences name an indicator that the results lack."""
        for name in self.named:
            if name not in indicators:
                raise InputError(f"{where}: {unknown('indicator', name, indicators)}")

    def changed(self, **changes: Any) -> "Preferences":
        """A validated copy with some fields replaced."""
        return parse(Preferences, {**self.model_dump(), **changes}, "Preferences")


def complete(given: dict[str, Any], defaults: Preferences | None, where: str) -> Preferences:
    """Preferences from a file's keys, with objectives, prices and pass marks filled in.

    A study's requirements are never inherited: a file states its own, or has none.
    """
    if defaults is None:
        return parse(Preferences, given, where)
    filled = defaults.model_dump(include={"objectives", "pass_marks", "money"}) | given
    if defaults.money and isinstance(given.get("money"), dict):
        filled["money"] = defaults.money.model_dump() | given["money"]
    if "objectives" not in given:
        filled.setdefault("method", defaults.method)
    return parse(Preferences, filled, where)
