"""Numbers and lists as people read them."""

import math
import re
import unicodedata
from collections.abc import Sequence


def number(value: float, digits: int = 3) -> str:
    """Round to `digits` significant figures, but never round away whole units."""
    if not math.isfinite(value):
        return "no value" if math.isnan(value) else ("∞" if value > 0 else "−∞")
    if abs(value) < 1e-9:
        return "0"
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:,.{decimals}f}"
    return (text.rstrip("0").rstrip(".") if decimals else text).replace("-", "−")


def percent(share: float, digits: int = 3) -> str:
    """A share as a percentage that does not round a near-certainty up to 100%."""
    if not math.isfinite(share):
        return number(share)
    while share < 1 and digits < 6 and number(100 * share, digits) == "100":
        digits += 1
    return f"{number(100 * share, digits)}%"


def signed_percent(share: float) -> str:
    return ("+" if share >= 1e-11 else "") + percent(share)


def quantity(value: float, unit: str, digits: int = 3) -> str:
    """A value with its unit. The unit 'share' shows as a percentage, and '$' goes in front."""
    if not math.isfinite(value):
        return number(value)
    if unit == "share":
        return percent(value, digits)
    if unit == "year":
        return f"{value:.0f}"
    if unit.endswith("$"):
        return f"{'−' if value < 0 else ''}{unit}{number(abs(value), digits)}"
    if unit[:1].isdigit():  # or 35 of the unit '100 t' would read as 35,100 t
        return f"{number(value, digits)} × {unit}"
    return f"{number(value, digits)}{'' if unit in ('', '%') else ' '}{unit}"


def listing(items: Sequence[str], word: str = "and") -> str:
    """'a', 'a and b', 'a, b and c'."""
    return f"{', '.join(items[:-1])} {word} {items[-1]}" if len(items) > 1 else "".join(items)


def counted(count: float, noun: str) -> str:
    """'1 rule', '2,500 rules'."""
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"


def lowered(label: str) -> str:
    """A label as it reads inside a sentence. Abbreviations, codes and names keep their capitals."""
    first = label.replace("-", " ").split(" ")[0]
    is_name = label.partition(" ")[2][:1].isupper()
    is_word = first.isalpha() and first[1:].islower()
    return label[0].lower() + label[1:] if is_word and not is_name else label


def plain_words(title: str) -> list[str]:
    """A title's words in lower-case ASCII, to make an id or a file's name from."""
    plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
    return re.findall("[a-z0-9]+", plain)
