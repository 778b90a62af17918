"""What is a decision rule? Be the manager, and then see how rules are tested."""

from typing import Any

import dash
from dash import Output, html

from mse_core.figures.style import Chart
from mse_core.simulation.parameter_ranges import from_zero
from mse_core.text.glossary import GLOSSARY
from mse_core.web.components import answers, controls
from mse_core.web.components.bindings import bind
from mse_core.web.components.figure_panel import figure_panel
from mse_core.web.components.frame import study_page, workbench
from mse_core.web.components.static_html import static_html
from mse_core.web.features.lesson import STEPS, Lesson
from mse_core.web.state.callbacks import live
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.view import MOST_FUTURES, MOST_QUOTAS

dash.register_page(__name__, path="/learn", name="Learn", title="Learn", order=0.5)

_LETTERS = {"m": "m (the least)", "l": "l (enough)"}
_TO_STEP = bind("game", "step", rebuild=True, top=True)


@figure_panel("lesson")
def figures(context: PageContext) -> list[Chart]:
    return Lesson(context).charts()


@study_page("/learn", "Learn")
def layout(context: PageContext) -> list[Any]:
    entries = [
        part
        for name, meaning in sorted(GLOSSARY.items(), key=lambda entry: entry[0].lower())
        for part in (
            html.Dt(_LETTERS.get(name, name[0].upper() + name[1:])),
            html.Dd(meaning),
        )
    ]
    return workbench(
        "learn",
        figures("pairs"),
        html.Section(id="outcome"),
        html.H2("Glossary", id="glossary"),
        static_html(html.Dl(entries), className="glossary"),
    )


@live(Output("learn-controls", "children"), on="rebuild")
def show_controls(context: PageContext) -> list[Any]:
    if context.source.study is None:
        return []
    turn = [_turn(context)] if context.view.game.step == 0 else []
    return turn if context.narrow else turn + _ways_on(context)


def _ways_on(context: PageContext) -> list[Any]:
    """Beside the figures; or under them on a phone, whose panel has room only for a turn."""
    game = context.view.game
    steps = [
        controls.button(
            f"{at}. {title}" if at else title,
            _TO_STEP,
            at,
            **controls.aria(pressed=str(at == game.step).lower()),
        )
        for at, title in enumerate(STEPS)
    ]
    another = {
        "future": (game.future + 1) % MOST_FUTURES,
        "step": game.step,
        "quotas": [],
        "quota": None,
    }
    again = controls.button("Try another future", bind("game", rebuild=True, top=True), another)
    return [
        html.Div(again, className="group") if game.step < 2 else None,
        controls.group("The idea, step by step", html.Div(steps, className="chips")),
    ]


def _turn(context: PageContext) -> html.Div:
    played, game = Lesson(context).played, context.view.game
    span = from_zero(played.starting_quota)
    quota = played.quota if game.quota is None else game.quota
    fishing = bind("game", "quotas", of="quota", most=MOST_QUOTAS)
    buttons = [
        controls.button(words, fishing.also(copies=years, top=years > 5), quota, kind)
        for words, years, kind in (
            ("Fish for a year", 1, "primary"),
            ("5 years", 5, ""),
            ("To the end", len(played.years), ""),
        )
    ]
    slider = controls.slider("Your quota", bind("game", "quota", slow=True), quota, span, unit="t")
    return html.Div([slider, html.Div(buttons, className="chips")], className="group turn")


@live(Output("learn-answer", "children"), shows_errors=True)
def show_answer(context: PageContext) -> list[Any]:
    if context.source.study is None:
        return [
            answers.lead(
                "The game needs a model,", "and imported results have none. Choose another study."
            )
        ]
    if context.trusted:
        context.evaluation  # noqa: B018 (the game ends on it, and asking now shows progress)
    return Lesson(context).answer()


@live(Output("outcome", "children"))
def show_outcome(context: PageContext) -> list[Any]:
    lesson, step = Lesson(context), context.view.game.step
    below = _ways_on(context) if context.narrow and context.source.study else []
    if context.source.study is None or (step == 0 and not lesson.played.finished):
        return below
    if step + 1 == len(STEPS):
        choose = html.A("Make your choice", href="/trade-offs", className="button primary")
        return [html.Div(choose, className="over"), *below]
    words = f"Next: {STEPS[step + 1].lower()}"
    onward = controls.button(words, _TO_STEP, step + 1, "primary")
    return [lesson.score_table() if step == 0 else None, html.Div(onward, className="over"), *below]
