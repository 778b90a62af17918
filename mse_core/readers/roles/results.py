"""Results from a table that another tool made."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from mse_core.errors import InputError, unknown
from mse_core.readers.roles.results_columns import RULE_NAMES, Layout, column_named, with_role
from mse_core.readers.sheet import Sheet
from mse_core.readers.tables.columns import find_column, numbers, years
from mse_core.results import Floats, Indicator, Ints, Results
from mse_core.text.numbers import counted, listing

MAX_RULES = 250_000
MAX_INDICATORS = 1000
MAX_VALUES = 100_000_000
ONE_FAMILY = "Rules"
_MOST_FAMILIES = 12
_PROBABILITY = re.compile(r"(?i:risk|prob|safety|chance)|^p[_(.]|^P[A-Z(_]")


@dataclass(frozen=True)
class Imported:
    """Files do not say whether more is better. Until a user does, 'more' holds the place."""

    results: Results
    notes: list[str]
    descriptions: dict[str, str]
    """Of rules."""
    period: tuple[int, int] | None = None
    """The first and last of the years that indicators are means over."""


def split_filters(sheet: Sheet, texts: Sequence[str]) -> list[str]:
    """Filters one by one. A semicolon parts them, unless the whole is one of a column's values."""

    def is_one(text: str) -> bool:
        name, comparison, value = filter_parts(sheet, text)
        return comparison == "=" and bool(_same_text(sheet.frame[name], value).any())

    split = ([text] if ";" not in text or is_one(text) else text.split(";") for text in texts)
    return [part for parts in split for part in parts if part.strip()]


def _same_text(column: pd.Series, value: str) -> pd.Series:
    return column.astype(str).str.casefold() == value.casefold()


def filter_parts(sheet: Sheet, condition: str) -> tuple[str, str, str]:
    """The column, comparison and value of a filter."""
    match = re.fullmatch(r"\s*(.+?)\s*(>=|<=|==?)\s*(.*?)\s*", condition)
    if not match:
        raise InputError(f"Write a filter as COLUMN=VALUE (or >=, <=), not '{condition[:80]}'.")
    return column_named(sheet.frame, match[1]), match[2].replace("==", "="), match[3].strip("'\"")


def filtered(sheet: Sheet, where: Sequence[str]) -> Sheet:
    """The rows that meet each filter. Several values of one column are alternatives."""
    kept: dict[tuple[str, str], pd.Series] = {}
    for name, comparison, value in (filter_parts(sheet, condition) for condition in where):
        if comparison == "=":
            met = _equal(sheet.frame[name], value)
        else:
            column = (
                numbers(sheet, name) if is_numeric_dtype(sheet.frame[name]) else years(sheet, name)
            )
            bound = pd.to_numeric(value, errors="coerce")
            if pd.isna(bound):
                raise InputError(
                    f"In a filter, {name}{comparison} needs a number, not '{value[:80]}'."
                )
            met = column >= bound if comparison == ">=" else column <= bound
        kept[name, comparison] = kept.get((name, comparison), met) | met
    frame = sheet.frame[np.all(list(kept.values()), axis=0)] if kept else sheet.frame
    if frame.empty:
        raise InputError(f"No row of {sheet.name} has {listing(list(where)) or 'any values'}.")
    return replace(sheet, frame=frame)


def _equal(column: pd.Series, value: str) -> pd.Series:
    if is_numeric_dtype(column):
        number = pd.to_numeric(value, errors="coerce")
        matches = pd.Series(np.isclose(column, number, rtol=1e-9, atol=0), column.index)
    else:
        matches = _same_text(column, value)
    if not matches.any():
        raise unknown(f"value of {column.name}", value, map(_text, column.dropna().unique()[:200]))
    return matches


def _text(value: object) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _groups(frame: pd.DataFrame, columns: list[str]) -> tuple[Ints, pd.DataFrame]:
    """Each row's group, numbered as they first appear, and a row for each group."""
    if not columns:
        return np.zeros(len(frame), dtype=np.intp), frame.iloc[:1, :0]
    codes = frame.groupby(columns, sort=False, dropna=False, observed=True).ngroup().to_numpy()
    first = np.unique(codes, return_index=True)[1]
    return codes.astype(np.intp), frame[columns].iloc[first].reset_index(drop=True)


def _joined(table: pd.DataFrame, spelled: bool, between: str = ",") -> list[str]:
    return [
        between.join(
            f"{name}={_text(value)}" if spelled else _text(value)
            for name, value in zip(table.columns, row, strict=True)
            if not pd.isna(value)
        )
        for row in table.astype(object).to_numpy()
    ]


def _rule_table(settings: pd.DataFrame, fallback: str) -> pd.DataFrame:
    text = [name for name in settings if not is_numeric_dtype(settings[name])]
    own = find_column(settings, *RULE_NAMES) or (
        text[0] if len(settings.columns) == len(text) == 1 else None
    )
    if own and settings[own].is_unique:
        names, settings = _joined(settings[[own]], False), settings.drop(columns=own)
    else:
        names = [name or fallback for name in _joined(settings, True)]
    kinds = [name for name in text if name in settings and settings[name].nunique() > 1]
    if family := find_column(settings, "family"):
        kinds = [family]
    while kinds and len(settings[kinds].drop_duplicates()) > min(_MOST_FAMILIES, len(names) - 1):
        kinds.pop()
    families = _joined(settings[kinds], not family, ", ") if kinds else [""] * len(names)
    table = pd.DataFrame({"rule": names, "family": [each or ONE_FAMILY for each in families]})
    rest = settings.drop(columns=[family] if family else []).rename(columns=_unreserved)
    return table.join(
        rest.astype({name: object for name in rest if not is_numeric_dtype(rest[name])})
    )


def _unreserved(name: str) -> str:
    return f"{name} (file)" if name in ("scenario", "rule", "family") else name


def _check(layout: Layout, name: str) -> None:
    values, indicators = with_role(layout, "value"), with_role(layout, "indicator")
    if len(values) > 1 or len(with_role(layout, "year")) > 1 or (values and indicators):
        raise InputError("Give one column of values or one per indicator, and one of years.")
    if values and not with_role(layout, "name"):
        raise InputError(f"Say which column of {name} names the indicator that each value is of.")
    if not values and not indicators:
        raise InputError(f"{name} has no column of numbers that could be an indicator.")


def _refuse_repeats(sheet: Sheet, layout: Layout, key: Ints) -> None:
    repeated = pd.Series(key).duplicated(keep=False).to_numpy()
    if not repeated.any():
        return
    twins = sheet.frame[key == key[repeated][0]]
    roles = [name for name, role in layout.items() if role in ("unused", "indicator")]
    differing = [name for name in roles if twins[name].nunique(dropna=False) > 1][:6]
    hint = f" They differ in {listing(differing)}." if differing else ""
    raise InputError(
        f"{sheet.name}: rows {twins.index[0]} and {twins.index[1]} are for the same rule, "
        f"scenario, replicate and year.{hint} Say which columns make a rule (--rule-columns) or a "
        "scenario (--scenario-column), or filter the rows (--where)."
    )


def import_results(sheet: Sheet, layout: Layout) -> Imported:
    _check(layout, sheet.name)
    notes, rule_columns = list(sheet.notes), with_role(layout, "rule")
    ruled = sheet.frame[rule_columns].notna().any(axis=1) | (not rule_columns)
    if not ruled.all():
        notes.append(
            f"Left out {counted(int((~ruled).sum()), 'row')} with no rule, such as history."
        )
        sheet = replace(sheet, frame=sheet.frame[ruled])
    frame = sheet.frame
    if frame.empty:
        raise InputError(f"{sheet.name} has no row for any rule.")
    rule, settings = _groups(frame, rule_columns)
    scenario, scenarios = _groups(frame, with_role(layout, "scenario"))
    replicate, replicates = _groups(frame, with_role(layout, "replicate"))
    part, parts = _groups(frame, with_role(layout, "name"))
    wide, columns = with_role(layout, "indicator"), with_role(layout, "value")
    prefixes = _joined(parts, False, " ")
    names = [f"{column} {prefix}".strip() for prefix in prefixes for column in wide or [""]]
    shape = (len(scenarios), len(settings), len(parts), len(replicates))
    _refuse_excess(sheet.name, shape, len(names))

    cell = np.ravel_multi_index((scenario, rule, part, replicate), shape)
    year = _groups(frame, with_role(layout, "year"))[0]
    _refuse_repeats(sheet, layout, cell * (year.max() + 1) + year)
    period = None
    if year.max():
        span = years(sheet, with_role(layout, "year")[0])
        period = (round(span.min()), round(span.max()))
        notes.append(f"Each indicator is its mean over the years {period[0]} to {period[1]}.")
    given = [numbers(sheet, column).to_numpy() for column in wide or columns]
    values = np.stack([_cell_means(cell, each, shape) for each in given], axis=3)
    values = values.reshape(*shape[:2], len(names), shape[3])

    rules = _rule_table(settings, sheet.title or sheet.name)
    names = [
        f"{name} (file)" if name in ("scenario", *rules.columns) else name or "value"
        for name in names
    ]
    if len(set(names)) < len(names) or not rules["rule"].is_unique:
        raise InputError(f"{sheet.name}: two rules or two indicators would have the same name.")
    labels, helps = _long_names(sheet, part, parts, prefixes) if not wide else ({}, {})
    indicators = {
        name: _indicator(labels.get(name, name), name, helps.get(name, ""), values[:, :, at])
        for at, name in enumerate(names)
    }
    spelled = any(is_numeric_dtype(scenarios[name]) for name in scenarios) or scenarios.shape[1] > 1
    ids = tuple(
        each or "unnamed" if shape[0] > 1 else each or "all" for each in _joined(scenarios, spelled)
    )
    results = Results(ids, rules, indicators, values)
    notes += _gaps(results, given, part, names)
    described = _rule_labels(frame, layout, rule, rules["rule"].tolist()) | {
        name: sheet.descriptions[name] for name in rules["rule"] if name in sheet.descriptions
    }
    return Imported(results, notes, described, period)


def _rule_labels(
    frame: pd.DataFrame, layout: Layout, rule: Ints, names: list[str]
) -> dict[str, str]:
    """From an unused `label` column, as FLR tables have, for each rule that has just one."""
    column = find_column(frame, "label")
    if column is None or layout.get(column) != "unused":
        return {}
    pairs = pd.DataFrame({"rule": rule, "label": frame[column].to_numpy()}).dropna()
    single = pairs.drop_duplicates().drop_duplicates("rule", keep=False)
    return {names[at]: _text(label) for at, label in single.itertuples(index=False)}


def _refuse_excess(name: str, shape: tuple[int, ...], indicators: int) -> None:
    size = math.prod(shape) // shape[2] * indicators
    for count, most, what in (
        (shape[1], MAX_RULES, "rules"),
        (indicators, MAX_INDICATORS, "indicators"),
        (size, MAX_VALUES, "combinations of scenario, rule, indicator and replicate"),
    ):
        if count > most:
            raise InputError(f"{name} would have {count:,} {what}; the limit is {most:,}.")


def _cell_means(cell: Ints, values: Floats, shape: tuple[int, ...]) -> Floats:
    known, size = ~np.isnan(values), math.prod(shape)
    with np.errstate(invalid="ignore"):
        sums = np.bincount(cell[known], values[known], size)
        return (sums / np.bincount(cell[known], minlength=size)).reshape(shape)


def _long_names(
    sheet: Sheet, part: Ints, parts: pd.DataFrame, names: list[str]
) -> tuple[dict[str, str], dict[str, str]]:
    """Labels and help, from the file's own or from the `name` and `desc` columns of FLR tables."""
    first = sheet.frame.iloc[np.unique(part, return_index=True)[1]]

    def beside(*columns: str) -> dict[str, str]:
        column = find_column(first, *columns)
        texts = _joined(first[[column]], False) if column and column not in parts else []
        return {name: text for name, text in zip(names, texts, strict=False) if text}

    labels = beside("name") | sheet.labels
    distinct = len({labels.get(name, name) for name in names}) == len(names)
    return labels if distinct else {}, beside("desc", "description") | sheet.descriptions


def could_be_probability(values: Floats) -> bool:
    known = values[np.isfinite(values)]
    return bool(known.size and known.min() >= 0 and known.max() <= 1)


def _indicator(label: str, name: str, help_: str, values: Floats) -> Indicator:
    bounded = could_be_probability(values) and any(map(_PROBABILITY.search, (name, label, help_)))
    unit = "share" if bounded else ""
    return Indicator(label=label[:200], better="more", help=help_[:500], bounded=bounded, unit=unit)


def _gaps(results: Results, given: list[Floats], part: Ints, names: list[str]) -> list[str]:
    notes = []
    for test, what, fate in (
        (
            np.isnan,
            "Missing values",
            "A mean leaves them out; a rule with no value at all is not ranked.",
        ),
        (np.isinf, "Infinite values", "A rule with one in an objective is not ranked."),
    ):
        counts = np.column_stack([np.bincount(part, test(each)) for each in given]).ravel()
        found = [
            f"{name} ({count:,.0f})" for name, count in zip(names, counts, strict=True) if count
        ]
        if found:
            notes.append(
                f"{what}: {listing(found[:8] + (['more'] if len(found) > 8 else []))}. {fate}"
            )
    if partial := int((~results.present).any(axis=0).sum()):
        notes.append(
            f"{counted(partial, 'rule')} of {len(results.rules):,} lack some scenarios, so a "
            "mean over scenarios does not compare like with like."
        )
    return notes
