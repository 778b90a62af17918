"""Which language a request is answered in, and the sentences that scripts need."""

import json
from functools import cache

import flask

from mse_core.text.language import ENGLISH, LANGUAGES, LOCALE, current, symbols

_ALWAYS_ENGLISH = (".csv", ".toml", ".xlsx", ".zip", ".json")
"""Files that programs read."""


def choose_language() -> None:
    """The one that the user has chosen, or else the browser's."""
    request = flask.request
    offered = [tag.partition("-")[0].lower() for tag in request.accept_languages.values()]
    wanted = [request.cookies.get("language"), *offered, ENGLISH]
    language = next(each for each in wanted if each in LANGUAGES)
    flask.g.language_before = current.set(
        ENGLISH if request.path.endswith(_ALWAYS_ENGLISH) else language
    )


def forget_language(_error: object) -> None:
    if token := flask.g.pop("language_before", None):
        current.reset(token)


@cache
def _script(language: str) -> str:
    messages = {}
    if language != ENGLISH:
        from babel.messages.pofile import read_po

        with (LOCALE / f"{language}.po").open("rb") as file:
            used = [
                k for k in read_po(file) if any(at.startswith("assets") for at, _ in k.locations)
            ]
        messages = {each.id: each.string for each in used}
    content = {
        "id": language,
        "all": LANGUAGES,
        "messages": messages,
        **symbols(language)._asdict(),
    }
    return f"window.language = {json.dumps(content)};"


def language_script() -> flask.Response:
    headers = {"Cache-Control": "no-store"}
    return flask.Response(_script(current.get()), mimetype="text/javascript", headers=headers)
