"""The reader's language. Every sentence passes through here whole, and is filled in by name."""

import contextlib
import gettext
import io
from collections.abc import Iterator
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import NamedTuple

ENGLISH = "en"
LANGUAGES = {
    ENGLISH: "English", "es": "Español", "fr": "Français", "pt": "Português", "id": "Indonesia",
}  # fmt: skip
"""Each in its own words. All but English have a catalogue in `locale`."""
LOCALE = Path(__file__).with_name("locale")

current = ContextVar("language", default=ENGLISH)


class Symbols(NamedTuple):
    decimal: str
    thousands: str
    percent: str


@contextlib.contextmanager
def speaking(language: str) -> Iterator[None]:
    token = current.set(language if language in LANGUAGES else ENGLISH)
    try:
        yield
    finally:
        current.reset(token)


@cache
def catalogue(language: str) -> gettext.NullTranslations:
    if language == ENGLISH:
        return gettext.NullTranslations()
    from babel.messages import mofile, pofile  # commands speak English, and need not load it

    with (LOCALE / f"{language}.po").open("rb") as file:
        mofile.write_mo(compiled := io.BytesIO(), pofile.read_po(file))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))


@cache
def symbols(language: str) -> Symbols:
    if language == ENGLISH:
        return Symbols(".", ",", "%")
    from babel import numbers

    marks = numbers.get_decimal_symbol(language), numbers.get_group_symbol(language)
    return Symbols(*marks, numbers.format_percent(0, locale=language).removeprefix("0"))


def localised(digits: str) -> str:
    """A number that was written the English way."""
    marks = symbols(current.get())
    return digits.translate({ord("."): marks.decimal, ord(","): marks.thousands})


def translated(text: str) -> str:
    """Text that is data, such as a family's label; unchanged if the catalogue lacks it."""
    return text and catalogue(current.get()).gettext(text)


def mark(text: str) -> str:
    """Put text in the catalogues, for `translated` to look up later."""
    return text


def tr(sentence: str, /, **values: object) -> str:
    return translated(sentence).format(**values)


def trn(singular: str, plural: str, count: int, /, **values: object) -> str:
    """The form that suits `count`, which the sentence may show as {count}."""
    form = catalogue(current.get()).ngettext(singular, plural, int(count))
    return form.format(count=localised(f"{count:,}"), **values)


def translation_notice() -> str:
    words = tr("Translated by a language model, and not yet reviewed by a native speaker.")
    return "" if current.get() == ENGLISH else words
