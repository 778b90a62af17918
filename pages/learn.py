"""What is a decision rule? Be the manager, and then see how rules are tested."""

from typing import Any

import dash
from dash import Output, html

from mse_core.analysis.ranges import from_zero
from mse_core.figures.style import Chart
from mse_core.glossary import GLOSSARY
from mse_core.web import answers, controls
from mse_core.web.controls import bind
from mse_core.web.flat import flat
from mse_core.web.frame import study_page, workbench
from mse_core.web.galleries import gallery
from mse_core.web.lesson import STEPS, Lesson
from mse_core.web.live import live
from mse_core.web.scene import Scene
from mse_core.web.view import MOST_FUTURES, MOST_QUOTAS

dash.register_page(__name__, path="/learn", name="Learn", title="Learn", order=0.5)

_LETTERS = {"m": "m (the least)", "l": "l (enough)"}
_TO_STEP = bind("game", "step", rebuild=True, top=True)


@gallery("lesson")
def figures(scene: Scene) -> list[Chart]:
    return Lesson(scene).charts()


@study_page("/learn", "Learn")
def layout(scene: Scene) -> list[Any]:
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
        flat(html.Dl(entries), className="glossary"),
    )


@live(Output("learn-controls", "children"), on="rebuild")
def show_controls(scene: Scene) -> list[Any]:
    if scene.source.study is None:
        return []
    turn = [_turn(scene)] if scene.view.game.step == 0 else []
    return turn if scene.narrow else turn + _ways_on(scene)


def _ways_on(scene: Scene) -> list[Any]:
    """Beside the figures; or under them on a phone, whose panel has room only for a turn."""
    game = scene.view.game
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


def _turn(scene: Scene) -> html.Div:
    played, game = Lesson(scene).played, scene.view.game
    span = from_zero(played.starting_quota)
    quota = played.quota if game.quota is None else game.quota
    fishing = bind("game", "quotas", of="quota", most=MOST_QUOTAS)
    buttons = [
        controls.button(words, fishing | {"copies": years, "top": years > 5}, quota, kind)
        for words, years, kind in (
            ("Fish for a year", 1, "primary"),
            ("5 years", 5, ""),
            ("To the end", len(played.years), ""),
        )
    ]
    slider = controls.slider("Your quota", bind("game", "quota", slow=True), quota, span, unit="t")
    return html.Div([slider, html.Div(buttons, className="chips")], className="group turn")


@live(Output("learn-answer", "children"), speaks=True)
def show_answer(scene: Scene) -> list[Any]:
    if scene.source.study is None:
        return [
            answers.lead(
                "The game needs a model,", "and imported results have none. Choose another study."
            )
        ]
    if scene.trusted:
        scene.evaluation  # noqa: B018 (the game ends on it, and asking now shows progress)
    return Lesson(scene).answer()


@live(Output("outcome", "children"))
def show_outcome(scene: Scene) -> list[Any]:
    lesson, step = Lesson(scene), scene.view.game.step
    below = _ways_on(scene) if scene.narrow and scene.source.study else []
    if scene.source.study is None or (step == 0 and not lesson.played.finished):
        return below
    if step + 1 == len(STEPS):
        choose = html.A("Make your choice", href="/trade-offs", className="button primary")
        return [html.Div(choose, className="over"), *below]
    words = f"Next: {STEPS[step + 1].lower()}"
    onward = controls.button(words, _TO_STEP, step + 1, "primary")
    return [lesson.score_table() if step == 0 else None, html.Div(onward, className="over"), *below]
