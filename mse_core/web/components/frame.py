"""What surrounds a page: the navigation, the choice of study, progress and the tab's state."""

import contextlib
import secrets
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import dash
from dash import Output, dcc, html

from mse_core.errors import InputError
from mse_core.web.components import answers, controls
from mse_core.web.components.bindings import bind
from mse_core.web.features.moved_limits import as_requirements, moved_limits
from mse_core.web.state.callbacks import context_of, live, problem
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.result_cache import NotReady, result_cache
from mse_core.web.state.view import View, unpack

Layout = Callable[..., Any]


def header(path: str, *tools: Any) -> html.Header:
    pages = [page for page in dash.page_registry.values() if page.get("order") is not None]
    links = [
        html.A(
            page["name"],
            href=page["path"],
            **controls.aria(current="page" if page["path"] == path else "false"),
        )
        for page in sorted(pages, key=lambda page: page["order"])
    ]
    here = next((page["name"] for page in pages if page["path"] == path), "Pages")
    opener = controls.action(
        here, "unfold", "opener", **controls.aria(expanded="false", label=f"Menu: {here}")
    )
    navigation = html.Nav(links, **controls.aria(label="Pages"))
    return html.Header(
        [opener, navigation, html.Div(list(tools), className="tools")], className="bar"
    )


def plain_page(path: str, *children: Any) -> list[Any]:
    return [header(path), html.Main(list(children), className="sheet")]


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
        return context, f"This link is damaged: {error} The default settings are shown instead."


def study_page(
    path: str, title: str, opening: Callable[[PageContext], View] = lambda context: context.view
) -> Callable[[Callable[[PageContext], list[Any]]], Layout]:
    """Make a function from the context to a page's body into the page's layout.

    `opening` may adjust the view, if the results are there to go by.
    """

    def decorate(body: Callable[[PageContext], list[Any]]) -> Layout:
        def layout(**query: Any) -> list[Any]:
            context, damage = opening_context(query)
            with contextlib.suppress(NotReady, InputError):
                context = replace(context, view=opening(context))
            view = context.view.model_dump(mode="json")
            heading = html.H1(f"{title}: {context.source.title}", className="unseen")
            main = html.Main(
                [heading, *body(context)],
                id="page",
                className="bench",
                **controls.data(view=view, keep=not damage),
            )
            return [
                header(path, *_tools(context)),
                problem(damage) if damage else None,
                main,
                dcc.Store("view", data=view),
                dcc.Store("draft", data=view),
                dcc.Store("rebuild", data=0),
                dcc.Store("built"),
                dcc.Store("ready", data=0),
                dcc.Store("tab", data=context.tab),
                dcc.Interval(id="tick", interval=300, disabled=True),
            ]

        return layout

    return decorate


def _tools(context: PageContext) -> list[Any]:
    studies = [(name, source.title) for name, source in result_cache().sources.items()]
    shares = [
        controls.action("Copy link", "link", "quiet"),
        controls.action("Download a report", "report", "quiet"),
        controls.action("Download my preferences", "preferences", "quiet"),
        controls.action("Present…", "present", "quiet"),
    ]
    return [
        controls.menu("Study", bind("study"), context.source.id, studies),
        html.Details([html.Summary("Share"), html.Div(shares)], className="more"),
        controls.action("Reset", "reset", "quiet", title="Go back to this study's own settings"),
    ]


def with_scenario(context: PageContext, own: list[Any]) -> list[Any]:
    """A page's own controls, with the choice of scenario and the sliders for assumptions.

    A phone shows only the first few, so there the page's own come first.
    """
    scenarios, parts = list(context.source.scenarios.items()), list[Any]()
    if len(scenarios) > 1:
        binding = bind("scenario", rebuild=True)
        parts.append(
            controls.menu("Scenario", binding, context.view.scenario, scenarios, "stacked")
        )
    if context.source.basis:
        parts.append(html.P(context.source.basis, id="basis", className="hint"))
    shared = [html.Div(parts, className="group") if parts else None, _what_if(context)]
    return own + shared if context.narrow else shared + own


def _what_if(context: PageContext) -> html.Details | None:
    if not (context.source.study and (file := context.source.study.file).assumptions):
        return None
    sliders = [
        controls.slider(
            each.label,
            bind("assumptions", name, slow=True),
            context.view.assumptions.get(name, 1.0),
            (each.low, each.high, each.step),
            unit="share",
            explanation=each.help,
        )
        for name, each in file.assumptions.items()
    ]
    lesson = html.P(file.lesson, className="hint") if file.lesson else None
    is_open = file.assumptions_open or any(x != 1 for x in context.view.assumptions.values())
    return controls.folded("What if…", lesson, *sliders, is_open=is_open)


def workbench(page: str, *content: Any, with_controls: bool = True) -> list[Any]:
    """The answer above the figures, with the controls beside them.

    The page fills '<page>-answer' and '<page>-controls' by callbacks.
    """
    progress = [
        html.Span("Starting…", id="progress-text"),
        html.Progress(id="progress-bar", value="0", max="1", **controls.aria(label="Progress")),
        html.Button("Cancel", id="cancel"),
        html.Button("Carry on", id="resume"),
    ]
    answer = html.Div(id=f"{page}-answer", className="answer", role="status")
    rescaled = html.Div(id="rescaled")
    dock = [
        controls.action("Settings", "unfold", "opener", **controls.aria(expanded="true")),
        html.Aside(id=f"{page}-controls", className="controls", **controls.aria(label="Settings")),
    ]
    return [
        html.Div([html.Div(progress, id="progress"), answer, rescaled], className="top"),
        html.Div(dock, className="dock") if with_controls else None,
        html.Div(list(content), className="content"),
    ]


@live(Output("rescaled", "children"))
def _show_moved_limits(context: PageContext) -> html.P | None:
    if context.view.set_in in (None, context.view.scenario):
        return None
    before = context.evaluate((context.view.set_in,), "before").value(context.preferences)
    if not (moved := moved_limits(before, context.valuation)):
        return None
    changes = [
        f"{words}, not {before.objectives[old.indicator].show(old.limit)}"
        for words, old in moved.items()
    ]
    kept = as_requirements(context.preferences, [*moved.values()]).model_dump()
    return answers.warning(
        f"The sliders follow this scenario's range, so you now ask for {'; '.join(changes)}. ",
        controls.button("Keep my amounts", bind("preferences", rebuild=True), kept, "link"),
    )
