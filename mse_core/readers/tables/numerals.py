"""What one cell says: a number under either decimal mark, a missing value, or text."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

Cell = str | float
"""A float is a number that its file stored as one, so no decimal mark applies."""

# The kinds of cell. A PLACEHOLDER, such as '-' or 'none', is missing only among numbers.
# A WORD has a letter, and a CODE, such as 2009/10, has none.
BLANK, MISSING, PLACEHOLDER, NUMBER, CODE, WORD = range(6)

_MISSING = {"na", "n/a", "#n/a", "nan", "-nan", "<na>", "null", "\\n", "#nv", "#n/d"}
_PLACEHOLDERS = {"none", "nil", "missing", "no data", "nd", "n.d.", "n/d", "n.a.", "n.a", "k.a."}
_PLACEHOLDERS |= {"-", "--", "---", "–", "—", "−", ".", "..", "...", "…", "?"}
_SPREADSHEET_ERROR = re.compile(r"#[\w/]+[!?]|err:\d+")
_PADDING = " \t\r\n\x1a\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"
_TO_ASCII = (
    {wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}
    | dict.fromkeys(map(ord, "−–‐‑‒"), "-")
    | dict.fromkeys(map(ord, "\xa0\u2007\u2009\u202f"), " ")
    | dict.fromkeys(map(ord, "’ʼ"), "'")
)
_PLAIN = re.compile(r"[+-]?\d+(\.\d+)?([eE][+-]?\d+)?", re.ASCII)
_INFINITE = re.compile(r"[+-]?(inf|infinity|∞)")
_CURRENCY = r"(?:(?:us|nz|au?|ca?|r)?\$|[€£¥₹₩]|usd|eur|gbp|nzd|aud|cad|nok|isk|dkk|zar|chf|kr\.?)"
_DRESSED = re.compile(
    rf"(?P<sign>[+-]?)(?:(?:(?:us|nz|au?|ca?|r)?\$|[€£¥₹₩]) ?|{_CURRENCY} )?(?P<inner>-?)"
    r"(?P<digits>[\d.,](?:[\d.,' ]*[\d.,])?)(?:e(?P<power>[+-]?\d{1,4}))?"
    rf" ?(?:(?P<percent>%)|{_CURRENCY})?",
    re.ASCII,
)


def _digits(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<by>[{group} '])\d{{3}}(?:(?P=by)\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}" if group == "," else "(?!)"
    return re.compile(rf"(?P<whole>\d*|{grouped}|{lakhs})(?:[{decimal}](?P<part>\d*))?")


_WITH_POINT, _WITH_COMMA = _digits(".", ","), _digits(",", ".")


@dataclass(frozen=True)
class Values:
    """Distinct cells, each judged once however often it occurs."""

    cells: list[Cell]
    kind: np.ndarray
    point: np.ndarray
    """The number if the decimal mark is a point, or NaN if it then is none."""
    comma: np.ndarray

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> "Values":
        trimmed = [cell.strip(_PADDING) if isinstance(cell, str) else cell for cell in cells]
        fields = [("kind", "i1"), ("point", "f8"), ("comma", "f8")]
        judged = np.fromiter(map(judge, trimmed), fields, len(trimmed))
        return cls(trimmed, judged["kind"].copy(), judged["point"], judged["comma"])

    def text(self, code: int) -> str:
        """A cell as a label. Labels that look the same are made the same."""
        cell = self.cells[code]
        if not isinstance(cell, str):
            return repr(cell).removesuffix(".0")
        return unicodedata.normalize("NFC", cell).replace("\xa0", " ")


def judge(cell: Cell) -> tuple[int, float, float]:
    """A trimmed cell's kind, and its value with a decimal point and with a decimal comma."""
    if not isinstance(cell, str):
        return MISSING if math.isnan(cell) else NUMBER, cell, cell
    if (plain := _PLAIN.fullmatch(cell)) and len(plain[1] or "") != len(".000"):
        value = float(cell)
        return NUMBER, value, math.nan if plain[1] else value
    text = cell.lower()
    if not text or text in _MISSING:
        return MISSING if text else BLANK, math.nan, math.nan
    if text in _PLACEHOLDERS or _SPREADSHEET_ERROR.fullmatch(text):
        return PLACEHOLDER, math.nan, math.nan
    if len(text) < 60:
        point, comma = _readings(text if text.isascii() else text.translate(_TO_ASCII))
        if not (math.isnan(point) and math.isnan(comma)):
            return NUMBER, point, comma
    return WORD if any(map(str.isalpha, text)) else CODE, math.nan, math.nan


def _readings(text: str) -> tuple[float, float]:
    if _INFINITE.fullmatch(text):
        value = -math.inf if text[0] == "-" else math.inf
        return value, value
    parts = _DRESSED.fullmatch(text)
    if not parts or (parts["sign"] and parts["inner"]):
        return math.nan, math.nan
    # Moving the exponent keeps 7% exactly the float nearest 0.07, which dividing does not.
    power = int(parts["power"] or 0) - (2 if parts["percent"] else 0)

    def read(pattern: re.Pattern[str]) -> float:
        digits = pattern.fullmatch(parts["digits"])
        if not digits or not (digits["whole"] or digits["part"]):
            return math.nan
        whole = "".join(filter(str.isdigit, digits["whole"]))
        return float(f"{parts['sign']}{parts['inner']}{whole}.{digits['part'] or 0}e{power}")

    return read(_WITH_POINT), read(_WITH_COMMA)
