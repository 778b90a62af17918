"""Numbers and lists as people read them."""

import math
import re
import unicodedata
from collections.abc import Sequence

from mse_core.text.language import current, localised, symbols, tr, trn


def number(value: float, digits: int = 3) -> str:
    """Round to `digits` significant figures, but never round away whole units."""
    if not math.isfinite(value):
        return tr("no value") if math.isnan(value) else ("∞" if value > 0 else "−∞")
    if abs(value) < 1e-9:
        return "0"
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:,.{decimals}f}"
    return localised(text.rstrip("0").rstrip(".") if decimals else text).replace("-", "−")


def percent(share: float, digits: int = 3) -> str:
    """A share as a percentage that does not round a near-certainty up to 100%."""
    if not math.isfinite(share):
        return number(share)
    while share < 1 and digits < 6 and number(100 * share, digits) == "100":
        digits += 1
    return number(100 * share, digits) + symbols(current.get()).percent


def signed_percent(share: float) -> str:
    return ("+" if share >= 1e-11 else "") + percent(share)


def quantity(value: float, unit: str, digits: int = 3) -> str:
    """A value with its unit. The unit 'share' shows as a percentage, and '$' goes in front."""
    if not math.isfinite(value):
        return number(value)
    if unit == "share":
        return percent(value, digits)
    if unit == "%":
        return number(value, digits) + symbols(current.get()).percent
    if unit == "years":
        plural = 1 if value == 1 else 2
        return trn("{years} year", "{years} years", plural, years=number(value, digits))
    if unit == "year":
        return f"{value:.0f}"
    if unit.endswith("$"):
        return f"{'−' if value < 0 else ''}{unit}{number(abs(value), digits)}"
    if unit[:1].isdigit():  # or 35 of the unit '100 t' would read as 35,100 t
        return f"{number(value, digits)} × {unit}"
    return f"{number(value, digits)} {unit}".rstrip()


def short_unit(unit: str) -> str:
    """For beside a number where room is tight: 'kg' for 'kg per potlift'."""
    first, _, rest = unit.partition(" ")
    if not rest or first[0].isdigit():
        return unit
    return first if len(first) <= 3 else ""


def difference(change: float, unit: str) -> str:
    """'+104 t'. Between percentages it is in points."""
    size = abs(change) * (100 if unit == "share" else 1)
    words = tr("{number} points", number=number(size, 2))
    return ("+" if change > 0 else "−") + (
        words if unit in ("share", "%") else quantity(size, unit, 2)
    )


def listing(items: Sequence[str], word: str = "and") -> str:
    """'a', 'a and b', 'a, b and c'; or the same with 'or'."""
    if len(items) < 2:
        return "".join(items)
    parts = {"items": ", ".join(items[:-1]), "last": items[-1]}
    return tr("{items} or {last}", **parts) if word == "or" else tr("{items} and {last}", **parts)


def counted(count: float, noun: str) -> str:
    """'1 rule', '2,500 rules', for messages that stay in English."""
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


def round_steps(low: float, high: float, fewest: int, least_step: float = 0) -> list[float]:
    """Evenly spaced round numbers that cover a range, at most about twice `fewest` of them."""
    if high - low <= 1e-9 * abs(high):
        return [float(f"{high:.4g}")]
    power = 10.0 ** math.floor(math.log10((high - low) / fewest))
    step = next(x * power for x in (1, 2, 5, 10) if (high - low) / (x * power) <= 2 * fewest)
    step = max(step, least_step)
    multiples = range(math.floor(low / step), math.ceil(high / step) + 1)
    return [float(f"{step * k:.12g}") for k in multiples]
