"""The words in a Slick object: its title, and names for rules, scenarios and indicators."""

import html
import re
import textwrap
from dataclasses import dataclass

from mse_core.readers.r.r_values import NULL, RValue, unique

MAX_TEXT = 2000

_ATTRIBUTES = r"""(?:\s+[\w-]+\s*=\s*(?:"[^"]*"|'[^']*'|[^\s<>"']+))*\s*/?>"""
# Only known tags count, because 'SB<SBMSY and F>FMSY' is not one.
_BREAK = re.compile(rf"</?(?:br|p|div|li|ul|ol|h[1-6]|hr){_ATTRIBUTES}", re.IGNORECASE)
_MOST_QUOTED = 1200
_TAG = re.compile(rf"</?(?:a|b|i|u|em|strong|sub|sup|span|font|code|img){_ATTRIBUTES}", re.I)
_LINK = re.compile(r"!?\[([^\[\]]*)\]\((?:https?:|mailto:|www\.)[^()\s]*\)")
_EMPHASIS = re.compile(r"(?<![\w*])(\*{1,3}|__|`)(?=\S)([^*`]+?)(?<=\S)\1(?![\w*])")
_SUBSCRIPT = re.compile(r"(?<=\w)~([\w.]+)~")
_LANGUAGE = re.compile(r"(en|es|fr|pt)([-_]\w\w)?|english", re.IGNORECASE)


@dataclass(frozen=True)
class Names:
    codes: list[str]
    labels: dict[str, str]
    descriptions: dict[str, str]
    from_file: bool


def plain(text: str) -> str:
    """Text without HTML or Markdown, on one line."""
    text = _TAG.sub("", _BREAK.sub(" ", text[:MAX_TEXT]))
    text = _SUBSCRIPT.sub(r"\1", _EMPHASIS.sub(r"\2", _LINK.sub(r"\1", text)))
    return " ".join(html.unescape(re.sub(r"(?m)^#+ ", "", text)).split())


def english(value: RValue) -> RValue:
    """From a list of translations, the English one, or else the first that is not blank."""
    members = value.members
    if value.is_frame or not any(_LANGUAGE.fullmatch(key) for key, _ in members):
        return value
    ordered = sorted(members, key=lambda member: not member[0].lower().startswith("en"))
    return next((each for _, each in ordered if each.members or any(each.texts())), NULL)


def words(value: RValue) -> list[str]:
    """A vector of text, or a list with one text an element, in English where there is a choice."""
    value = english(value)
    texts = [" ".join(english(each).texts()) for _, each in value.members] or value.texts()
    return [plain(each) for each in texts]


def title(slick: RValue) -> str:
    candidates = (slick["Title"], slick["Text"]["Title"], slick["name"])
    return next((text for each in candidates for text in words(each) if text), "")


def _quoted(value: RValue) -> str:
    return textwrap.shorten(" ".join(words(value)), _MOST_QUOTED, placeholder="…")


def subtitle(slick: RValue) -> str:
    return _quoted(slick["Subtitle"] or slick["Text"]["Sub_title"])


def own_words(slick: RValue) -> list[str]:
    """Notes of the subtitle and introduction, which may say the numbers are not as labelled."""
    introduction = _quoted(slick["Introduction"] or slick["Text"]["Introduction"])
    parts = {"subtitle": subtitle(slick), "introduction": introduction}
    return [f"The file's {part}: {text}" for part, text in parts.items() if text]


def names(part: RValue, count: int, noun: str, dimnames: RValue) -> Names:
    """Names for `count` rules or indicators. Lists of another length are not trusted."""
    metadata = english(part["Metadata"])

    def field(key: str) -> list[str]:
        found = words(part[key] or part[key + "s"] or metadata[key])
        return found if len(found) == count and any(found) else []

    labels = field("Label")
    codes = field("Code") or labels or words(dimnames)
    from_file = len(codes) == count
    codes = codes if from_file else [""] * count
    codes = unique([code or f"{noun} {place}" for place, code in enumerate(codes, 1)])

    def by_code(texts: list[str]) -> dict[str, str]:
        paired = zip(codes, texts, strict=False)
        return {code: text for code, text in paired if text and text != code}

    return Names(codes, by_code(labels), by_code(field("Description")), from_file)


def scenarios(slick: RValue, count: int) -> tuple[list[str], list[str]]:
    """A name for each of a chart's operating models, and notes on where the names are from."""
    models = slick["OMs"] or slick["OM"]
    design = english(models["Design"])
    factors = _factors(models, design)
    numbered = [f"OM {place}" for place in range(1, count + 1)]
    if not factors:
        return numbered, []
    designed = len(factors[0][1])
    if any(len(levels) != count for _, levels in factors):
        return numbered, [
            f"The file's design has {designed} operating models and this chart has {count}, "
            "so its scenarios are numbered."
        ]
    row_names = design.attribute("row.names")
    if row_names.kind == "STR" and len(row_names) == count:
        given = words(row_names)
        if all(any(map(str.isalpha, each)) for each in given):
            return unique(given), []
    varying = [factor for factor in factors if len(set(factor[1])) > 1] or factors
    joined = [" / ".join(row) for row in zip(*(levels for _, levels in varying), strict=True)]
    if len(set(joined)) < count or not all(joined):
        return numbered, ["The file's design does not tell its operating models apart."]
    named = f"Scenarios are named by {'; '.join(key for key, _ in varying)}."
    return joined, [" ".join([named, *_meanings(models)])[:MAX_TEXT]]


def _meanings(models: RValue) -> list[str]:
    """What the file says of each level of each factor, as in 'A: older spawning.'"""
    old = zip(
        english(models["Codes"] or models["Labels"]).members,
        english(models["Description"]).members,
        strict=False,
    )
    table = english(models["Factors"] or models["Metadata"])
    columns = [(codes, texts) for (_, codes), (_, texts) in old] or [
        (table["Level"], table["Description"])
    ]
    return [
        f"{level}: {text.removeprefix(f'{level}: ').rstrip('.')}."
        for levels, texts in columns
        for level, text in zip(words(levels), words(texts), strict=False)
        if text not in ("", level)
    ]


def _factors(models: RValue, design: RValue) -> list[tuple[str, list[str]]]:
    """Each factor's name, and its level in each operating model."""
    if design.is_frame:
        columns = [(key, words(each)) for key, each in design.members]
    elif len(design.shape) == 2 and design:
        cells, (rows, width) = words(design), design.shape
        columns = [(f"factor {at + 1}", cells[at * rows : (at + 1) * rows]) for at in range(width)]
    else:
        return []
    if old_codes := english(models["Codes"] or models["Labels"]).members:
        keys = words(models["Factor_Labels"])
        return [
            (
                keys[at] if at < len(keys) else key,
                _looked_up(cells, words(old_codes[at][1]) if at < len(old_codes) else []),
            )
            for at, (key, cells) in enumerate(columns)
        ]
    table = english(models["Factors"] or models["Metadata"])
    listed = list(zip(words(table["Factor"]), words(table["Level"]), strict=False))
    factors = []
    for key, cells in columns:
        levels = [level for factor, level in listed if factor == key]
        factors.append((key, cells if set(cells) <= set(levels) else _looked_up(cells, levels)))
    return [factor for factor in factors if factor[1]]


def _looked_up(cells: list[str], levels: list[str]) -> list[str]:
    """A design may hold the levels' numbers in place of the levels."""
    by_number = {str(place): level for place, level in enumerate(levels, 1)}
    return [by_number[cell] for cell in cells] if set(cells) <= set(by_number) else cells
