"""The layout of a page about one study: controls, tabs of figures, and an answer."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import flask
from dash import dcc, html

from mse_core.errors import InputError, Strict, parse, unknown
from mse_core.text.language import tr, translated
from mse_core.web.components import controls, tables
from mse_core.web.components.bindings import Binding, bind
from mse_core.web.components.frame import footer, header, opening_context
from mse_core.web.server.downloads import csv_attachment
from mse_core.web.state.callbacks import Region, context_of, linked_context, problem
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.result_cache import NotReady
from mse_core.web.state.view import View, read_view

Drawing = Callable[[PageContext], Any]
BENCHES: dict[str, "Workbench"] = {}


@dataclass(frozen=True)
class Tab:
    id: str
    title: str
    """Marked for translation."""
    draw: Drawing
    shown: Callable[[PageContext], object] = lambda _: True
    wanted: Callable[[PageContext], object] = lambda _: False
    """Whether it opens in place of the first, while the user has chosen none."""
    also: Callable[[Binding], Binding] = lambda binding: binding
    """What else choosing it does."""


@dataclass(frozen=True)
class Workbench:
    name: str
    title: str
    answer: Drawing
    tabs: Sequence[Tab] = ()
    controls: Drawing | None = None
    form: Drawing = lambda _: None
    """Dash components of the page's own, which do not follow the view."""
    wide: bool = False
    """The answer goes above the figures, and not beside them."""
    opening: Callable[[PageContext], View] = lambda context: context.view
    """May adjust the view as the page opens, if the results are there to go by."""

    def __post_init__(self) -> None:
        BENCHES[self.name] = self
        for region in self.regions.values():
            region.register()

    @property
    def regions(self) -> dict[str, Region]:
        made = {
            "answer": Region(f"{self.name}-answer", self.name, self.answer),
            "stage": Region(f"{self.name}-stage", self.name, self._stage),
        }
        if self.controls:
            made["controls"] = Region(f"{self.name}-controls", self.name, self.controls, "rebuild")
        return made

    def open_tab(self, context: PageContext) -> Tab:
        shown, chosen = [k for k in self.tabs if k.shown(context)], context.view.tabs.get(self.name)
        found = (k for k in shown if (k.id == chosen if chosen else k.wanted(context)))
        return next(found, shown[0])

    def _stage(self, context: PageContext) -> list[Any]:
        if not any(each.shown(context) for each in self.tabs):
            return []
        tab = self.open_tab(context)
        buttons = [
            controls.button(
                translated(each.title),
                each.also(bind("tabs", self.name)),
                each.id,
                **controls.aria(current=str(each is tab).lower()),
            )
            for each in self.tabs
            if each.shown(context)
        ]
        try:
            with tables.collecting(self.name):
                content = tab.draw(context)
        except InputError as error:
            content = problem(error)
        bar = html.Nav(buttons, className="tabs", **controls.aria(label=tr("Views")))
        return [bar, html.Section(content, className=f"panel {tab.id}")]

    def layout(self, **query: Any) -> list[Any]:
        context, damage = opening_context(query)
        with contextlib.suppress(NotReady, InputError):
            context = replace(context, view=self.opening(context))
        drawn: dict[str, str] = {}
        with contextlib.suppress(NotReady):
            for part, region in self.regions.items():
                drawn[part] = region.markup(context)
        waiting, view = len(drawn) < len(self.regions), context.view.model_dump(mode="json")

        def region_of(part: str, **more: Any) -> html.Div:
            marks: dict[str, Any] = {"data-html": drawn.get(part, ""), "data-turn": 0}
            return html.Div(id=f"{self.name}-{part}", className=part, **marks, **more)

        dock = [
            controls.action(tr("Settings"), "unfold", "opener", **controls.aria(expanded="true")),
            region_of("controls", role="region", **controls.aria(label=tr("Settings"))),
        ]
        parts = [
            html.H1(f"{translated(self.title)}: {context.source.title}", className="unseen"),
            html.Div(_progress(), id="progress", className="busy" if waiting else ""),
            html.Div(dock, className="dock") if self.controls else None,
            region_of("stage"),
            region_of("answer"),
            self.form(context),
        ]
        shown = {"view": view, "keep": not damage, "basis": context.source.basis}
        shown["browser-tab"] = context.tab
        kind = f"bench {self.name} {'wide' if self.wide else ''}"
        return [
            header(f"/{self.name}", context),
            problem(damage) if damage else None,
            html.Main(parts, id="page", className=kind, **controls.data(**shown)),
            footer(),
            dcc.Store("view", data=view),
            dcc.Store("rebuild", data=0),
            dcc.Store("built", data=0 if "controls" in drawn else None),
            dcc.Store("ready", data=0),
            dcc.Store("tab", data=context.tab),
            dcc.Interval(id="tick", interval=250, disabled=not waiting),
        ]


def _progress() -> list[Any]:
    return [
        html.Span(tr("Starting…"), id="progress-text"),
        html.Progress(id="progress-bar", value="0", max="1", **controls.aria(label=tr("Progress"))),
        html.Button(tr("Cancel"), id="cancel"),
        html.Button(tr("Carry on"), id="resume"),
    ]


class _Drag(Strict):
    view: dict[str, Any]
    draft: dict[str, Any]
    tab: str


def draft_answer(page: str) -> flask.Response:
    """A page's answer while a slider is dragged or a rule pointed at. It never waits."""
    if page not in BENCHES:
        raise unknown("page", page, BENCHES)
    try:
        drag = parse(_Drag, flask.request.get_json(silent=True), "This view cannot be used")
    except RecursionError:
        raise InputError("This view cannot be used: it is nested too deeply.") from None
    settled, draft = read_view(drag.view), read_view(drag.draft)
    moving = draft.model_copy(update={"pointed": settled.pointed}) != settled
    context = replace(context_of(draft, drag.tab), dragging=moving)
    try:
        return flask.Response(
            BENCHES[page].regions["answer"].markup(context), mimetype="text/plain"
        )
    except NotReady:
        return flask.Response(status=204)


def table_data(page: str, place: int) -> flask.Response:
    """One of the tables on a page's open tab."""
    if page not in BENCHES or not BENCHES[page].tabs:
        raise unknown("page", page, BENCHES)
    context = replace(linked_context(), page=page)
    tab = BENCHES[page].open_tab(context)
    with tables.collecting(page) as drawn:
        tab.draw(context)
    if place >= len(drawn):
        raise InputError("There is no such table in this view.")
    return csv_attachment(tables.as_frame(*drawn[place]), f"{context.source.id}-{page}-{tab.id}")
