"""Results from another tool, as a source for the pages."""

import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, replace
from string import ascii_lowercase, ascii_uppercase
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field

from mse_core import __version__
from mse_core.decision.diagnostics import Background
from mse_core.errors import InputError, Strict, parse, unknown
from mse_core.preferences import Preferences
from mse_core.readers.roles.results import ONE_FAMILY, Imported
from mse_core.readers.sheet import Sheet
from mse_core.results import MEAN, Indicator, Results
from mse_core.rules.family import Parameter
from mse_core.sources.evaluation import Evaluation
from mse_core.sources.source import Origin, Setting, Source
from mse_core.studies.schema import RiskLimit
from mse_core.text.language import mark, tr, translated, trn
from mse_core.text.numbers import listing, number

MOST_OBJECTIVES = 12
_USUAL_RISK = 0.05
_MOST_APART = 12
_BUNCHED = 0.05
"""The share of an indicator's range that the middle half of the rules must lie within."""
_MOST_LETTERS = 240
_LONE_LETTER = re.compile(r"\b[A-Z]\b(?!=)")
_SWITCHES = {"true": mark("on"), "false": mark("off")}


class IndicatorChoice(Strict):
    """What the user has confirmed about an indicator."""

    better: Literal["more", "less"]
    probability: bool | None = None
    """None keeps what its name and values suggest."""
    label: str = Field("", max_length=200)
    unit: str = Field("", max_length=30)


class ImportMetadata(Strict):
    """What is kept beside the numbers."""

    title: Annotated[str, Field(min_length=1, max_length=200)]
    file: str
    notes: list[str]
    descriptions: dict[str, str]
    subtitle: str = ""
    period: tuple[int, int] | None = None

    @classmethod
    def of(cls, title: str, sheet: Sheet, imported: Imported) -> Self:
        content = {
            "title": title, "file": sheet.name, "subtitle": sheet.subtitle, "notes": imported.notes,
            "descriptions": imported.descriptions, "period": imported.period,
        }  # fmt: skip
        return parse(cls, content, "These results cannot be added")


def confirmed(imported: Imported, meanings: dict[str, IndicatorChoice]) -> Results:
    """Only the indicators whose direction the user has given."""
    results = imported.results
    if not 0 < len(meanings) <= 100:
        raise InputError(
            "Say whether more or less is better for at least one indicator (and at most 100)."
        )
    indicators: dict[str, Indicator] = {}
    for name, meaning in meanings.items():
        if not np.isfinite(results.column(name)).any():
            raise InputError(f"No rule has a finite value for '{name}'.")
        old = results.indicators[name]
        bounded = old.bounded if meaning.probability is None else meaning.probability
        changes = {
            "better": meaning.better,
            "bounded": bounded,
            "label": meaning.label or old.label,
        }
        changes["unit"] = "share" if bounded else meaning.unit
        indicators[name] = old.model_copy(update=changes)
    values = results.values[:, :, [results.position(name) for name in meanings]]
    return replace(results, indicators=indicators, values=np.ascontiguousarray(values))


def _told_apart(results: Results) -> Results:
    """A handful of rules with nothing but names are a kind each, and so get their own marks."""
    rules = results.rules
    bare = list(rules) == ["rule", "family"] and (rules["family"] == ONE_FAMILY).all()
    few = 1 < len(rules) <= _MOST_APART
    return replace(results, rules=rules.assign(family=rules["rule"])) if bare and few else results


def _spoken(setting: str) -> str:
    """A rule's setting as people say it. Four digits may be a year, so they stay as they are."""
    if setting.isascii() and setting.isdigit() and 4 < len(setting) < 16 and setting[0] != "0":
        return number(int(setting))
    return translated(_SWITCHES.get(setting.lower(), "")) or setting


def settings_in(spec: str) -> tuple[str, list[Setting]]:
    """Those in a name such as 'F=0.4,cap=TRUE'. Any other name is a kind of its own."""
    parts = [part.partition("=") for part in spec.split(",")]
    if not all(name and equals for name, equals, _ in parts):
        return spec, []
    return "", [Setting(name, _spoken(value)) for name, _, value in parts]


def _kind_in_words(family: str) -> str:
    """As in the rules' sentences: 'rule A, cap off'."""
    settings = [part.partition("=") for part in family.split(", ")]
    if not all(name and equals for name, equals, _ in settings):
        return family
    return ", ".join(f"{name} {_spoken(value)}" for name, _, value in settings)


@dataclass(frozen=True, eq=False)
class ImportedSource(Source):
    results: Results
    about: ImportMetadata
    filed: Results
    """With the file's own families, as `rank` gives them."""

    @classmethod
    def holding(cls, name: str, about: ImportMetadata, filed: Results) -> "ImportedSource":
        results = _told_apart(filed)
        indicators, present = results.indicators, results.present
        preferences = Preferences.model_validate(
            {
                "name": tr("Equal weights"),
                "objectives": {k: {} for k in list(indicators)[:MOST_OBJECTIVES]},
            }
        )
        risks = sorted((each.better, k) for k, each in indicators.items() if each.bounded)
        limit = _USUAL_RISK if risks and risks[0][0] == "less" else 1 - _USUAL_RISK
        scenarios = {each: each for each in results.scenarios}
        fullest = int(present.sum(axis=1).argmax())
        one_stands_out = not present.all() and (
            present[fullest].mean() > 0.75 or not present.all(axis=0).any()
        )
        if len(scenarios) > 1:
            scenarios = {
                MEAN: trn(
                    "Mean over {count} scenario", "Mean over {count} scenarios", len(scenarios)
                )
            } | scenarios
        return cls(
            id=name,
            title=about.title,
            name=about.title,
            story=tr("Results imported from {file}.", file=about.file),
            scenarios=scenarios,
            scenario_weights=[1.0] * len(results.scenarios),
            default_scenario=results.scenarios[fullest]
            if one_stands_out
            else next(iter(scenarios)),
            indicators=indicators,
            preferences=preferences,
            presets=[preferences],
            risk=RiskLimit(indicator=risks[0][1], limit=limit) if risks else None,
            families={
                family: _kind_in_words(family) for family in results.rules["family"].unique()
            },
            study=None,
            results=results,
            about=about,
            filed=filed,
        )

    def evaluate(self, scenarios: tuple[str, ...], *_: object) -> Evaluation:
        """Of one scenario, with the rules that it has; or else of all."""

        def compute() -> Evaluation:
            results = self.under(scenarios)
            kept = results.present.any(axis=0)
            return Evaluation(results if kept.all() else results.take(np.flatnonzero(kept)))

        return self.results.remember(("evaluation", scenarios), compute)

    def _translated(self) -> Source:
        return self.holding(self.id, self.about, self.filed)

    def settings(self, spec: str) -> tuple[str, list[Setting]]:
        return settings_in(spec)

    def outsider(self, spec: str, among: Evaluation) -> Results:
        return self.under(among.results.scenarios).take([self.row_of(spec)])

    def background(self, evaluation: Evaluation) -> Background:
        return Background(in_every_scenario=lambda spec: self.results.take([self.row_of(spec)]))

    def origin(self, scenario: str, assume: Mapping[str, float]) -> Origin:
        facts = {mark("Scenario"): self.scenarios[scenario], mark("Source"): self.about.file}
        facts[mark("Imported with")] = f"mse-workshop {__version__}"
        notes = tuple(note[:4000] for note in self.about.notes)
        return Origin(study=self.id, title=self.title, facts=facts, assumptions=notes)

    def under(self, scenarios: tuple[str, ...]) -> Results:
        one = len(scenarios) == 1 and scenarios[0] in self.results.scenarios
        return self.results.under(scenarios[0]) if one else self.results

    @property
    def count(self) -> int:
        return len(self.results.rules)

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(self.about.notes)

    @property
    def depth(self) -> str:
        return trn("{count} scenario", "{count} scenarios", len(self.results.scenarios))

    @property
    def basis(self) -> str:
        about, replicates = self.about, self.results.replicates
        over = (
            [tr("the years {first} to {last}", first=about.period[0], last=about.period[1])]
            if about.period
            else []
        )
        if replicates > 1:
            over.append(trn("{count} replicate", "{count} replicates", replicates))
        subtitle = textwrap.shorten(about.subtitle, 80, placeholder="…").rstrip(".")
        means = tr("Means over {what}.", what=listing(over)) if over else ""
        return f"{subtitle}. {means}".strip() if subtitle else means

    @property
    def is_bunched(self) -> bool:
        results = self.evaluate((self.default_scenario,)).results
        amounts = [k for k in self.preferences.objectives if not self.indicators[k].ceiling]
        known = [column[np.isfinite(column)] for column in map(results.column, amounts)]
        return any(
            np.ptp(np.quantile(each, [0.25, 0.75])) < _BUNCHED * np.ptp(each)
            for each in known
            if len(each) > _MOST_APART
        )

    @property
    def letters(self) -> str:
        """Not from A, if the file has rules, settings or indicators called A, B and so on."""

        def free() -> str:
            names = [
                *self.results.rules["rule"],
                *(each.label for each in self.indicators.values()),
            ]
            taken = set(_LONE_LETTER.findall(" ".join(names)))
            letters = ascii_uppercase[15:] + ascii_uppercase[:15] if taken else ascii_uppercase
            return "".join(each for each in letters + ascii_lowercase if each not in taken)

        return self.results.remember("letters", free)

    def row_of(self, spec: str) -> int:
        rows = self.results.remember("rows", lambda: Evaluation(self.results).rows)
        if spec not in rows:
            raise unknown("rule", spec, list(rows)[:2000])
        return rows[spec]

    def name_of(self, spec: str) -> str:
        self.row_of(spec)
        return spec

    def describe(self, spec: str) -> str:
        description = self.about.descriptions.get(spec, "").rstrip(".")
        if description and description != spec:
            return f"{spec}: {textwrap.shorten(f'{description}.', _MOST_LETTERS, placeholder='…')}"
        settings = [part.partition("=") for part in spec.split(",")]
        if not all(name and equals for name, equals, _ in settings):
            return f"{spec}."
        return tr(
            "The rule with {settings}.",
            settings=listing([f"{k} {_spoken(x)}" for k, _, x in settings]),
        )

    @property
    def candidate_families(self) -> list[str]:
        return list(self.families)

    def parameter(self, family: str, name: str) -> Parameter:
        return Parameter(name, name, "", 0, -np.inf, np.inf, "")
