"""Whole sentences, filled in by name."""


def tr(sentence: str, /, **values: object) -> str:
    return sentence.format(**values)


def trn(singular: str, plural: str, count: int, /, **values: object) -> str:
    """The form that suits `count`, which the sentence may show as {count}."""
    return tr(singular if count == 1 else plural, count=f"{count:,}", **values)
