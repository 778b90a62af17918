"""What surrounds a page: the navigation, the choice of study and language, and the tab's state."""

import secrets
from typing import Any

import dash
from dash import html

from mse_core.errors import InputError
from mse_core.text.language import LANGUAGES, current, tr, translated, translation_notice
from mse_core.web.components import controls
from mse_core.web.components.bindings import bind
from mse_core.web.components.static_html import static_html
from mse_core.web.state.callbacks import context_of
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.result_cache import result_cache
from mse_core.web.state.view import View, unpack

_IN_THE_BAR = 5


def register_page(module: str, path: str, name: str, order: int | None = None, **more: Any) -> None:
    """Pages with an `order` are in the navigation. `name` must be marked for translation.

    Dash loads only those files in `pages` in which it finds this function's name.
    """
    dash.register_page(
        module, path=path, name=name, title=lambda **_: translated(name), order=order, **more
    )


def header(path: str, context: PageContext | None = None) -> html.Div:
    pages = [page for page in dash.page_registry.values() if page.get("supplied_order") is not None]
    links = [
        html.A(
            translated(page["name"]),
            href=page["path"],
            **controls.aria(current="page" if page["path"] == path else "false"),
        )
        for page in sorted(pages, key=lambda page: page["order"])
    ]
    more = controls.dropdown(tr("More"), *links[_IN_THE_BAR:])
    navigation = html.Nav([*links[:_IN_THE_BAR], more], **controls.aria(label=tr("Pages")))
    opener = controls.action(
        "☰", "unfold", "opener", **controls.aria(expanded="false", label=tr("Menu"))
    )
    home = _studies(context) if context else html.A("MSE workshop", href="/")
    tools = html.Div([language_menu(), _sharing() if context else None], className="tools")
    parts = [opener, html.Div(home, className="brand"), navigation, tools]
    return static_html(html.Header(parts, className="bar"))


def language_menu() -> html.Span:
    marks = controls.data(language=True)
    return controls.select(tr("Language"), current.get(), list(LANGUAGES.items()), **marks)


def footer() -> html.Footer | None:
    return html.Footer(words, className="translated") if (words := translation_notice()) else None


def _studies(context: PageContext) -> html.Span:
    names = [(name, each.in_language().name) for name, each in result_cache().sources.items()]
    return controls.select(
        tr("Study"), context.source.id, names, **controls.data(bind=bind("study"))
    )


def _sharing() -> html.Details:
    def file(words: str, address: str) -> html.Button:
        return controls.action(words, "file", **controls.data(address=address))

    return controls.dropdown(
        tr("Share"),
        controls.action(tr("Copy link"), "link"),
        file(tr("Download a report"), "/report.html"),
        file(tr("Download my preferences"), "/preferences.toml"),
        controls.action(tr("Present…"), "present"),
        controls.action(tr("Reset all settings"), "reset"),
    )


def plain_page(path: str, *children: Any) -> list[Any]:
    return [header(path), html.Main(list(children), className="sheet"), footer()]


def opening_context(query: dict[str, Any]) -> tuple[PageContext, str]:
    """The context that a link asks for; or the default one, and what was wrong with the link."""
    tab = secrets.token_urlsafe(12)
    try:
        if "view" in query:
            return context_of(unpack(query["view"]), tab), ""
        study = str(query["study"]) if "study" in query else None
        return context_of(View.default(result_cache().source(study)), tab), ""
    except InputError as error:
        context = context_of(View.default(result_cache().source()), tab)
        return context, tr(
            "This link is damaged: {cause} The default settings are shown instead.", cause=error
        )
