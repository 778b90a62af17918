"""What is a decision rule? Be the manager, and then see how rules are tested."""

from functools import partial
from typing import Any

from dash import html

from mse_core.figures.card import render
from mse_core.figures.style import Chart
from mse_core.simulation.parameter_ranges import from_zero
from mse_core.text.glossary import GLOSSARY
from mse_core.text.language import mark, tr, translated
from mse_core.text.numbers import number, quantity
from mse_core.web.components import answers, cards, controls, frame
from mse_core.web.components.bindings import Binding, bind
from mse_core.web.components.figure_panel import figure_panel
from mse_core.web.components.workbench import Tab, Workbench
from mse_core.web.features.lesson import Lesson
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.view import MOST_FUTURES, MOST_QUOTAS

frame.register_page(__name__, "/learn", mark("Learn"), order=7)

_STEPS = (mark("Be the manager"), mark("One future"), mark("Many futures"), mark("Many rules"))


@figure_panel("lesson")
def figures(context: PageContext) -> list[Chart]:
    return Lesson(context).charts()


def _to_step(step: int, binding: Binding) -> Binding:
    return binding.also(sets=[(("game", "step"), step)], rebuild=True, top=True)


def _stage(context: PageContext) -> list[Any]:
    lesson, step = Lesson(context), context.view.game.step
    drawn = figures(context, "large" if step == 3 else "stacked")
    return [drawn, lesson.score_table() if step == 0 and lesson.played.finished else None]


def _glossary(_: PageContext) -> html.Dl:
    entries = sorted((translated(name), translated(meaning)) for name, meaning in GLOSSARY.items())
    return html.Dl([html.Div([html.Dt(k), html.Dd(v)]) for k, v in entries], className="glossary")


def _controls(context: PageContext) -> list[Any]:
    game = context.view.game
    if context.source.study is None:
        return []
    if game.step:
        return [html.P(_idea(context), className="lead"), _onward(context)]
    played = Lesson(context).played
    if played.finished:
        return [_onward(context)]
    quota = played.quota if game.quota is None else game.quota
    steps = controls.evenly(from_zero(played.starting_quota), quota, partial(quantity, unit="t"))
    fishing = bind("game", "quotas", of="quota", most=MOST_QUOTAS, rebuild=True)
    buttons = [
        controls.button(words, fishing.also(copies=years), quota, kind)
        for words, years, kind in (
            (tr("Fish for a year"), 1, "primary"),
            (quantity(5, "years"), 5, ""),
            (tr("To the end"), len(played.years), ""),
        )
    ]
    slider = controls.stepped(tr("Your quota"), bind("game", "quota", slow=True), quota, steps)
    return [slider, html.Div(buttons, className="chips")]


def _idea(context: PageContext) -> str:
    return (
        tr("A rule does your job, the same way every year."),
        tr(
            "One future can be lucky, so we try {futures}.",
            futures=number(context.experiment.replicates),
        ),
        tr("Now do that for {rules} rules. Each is a point.", rules=number(context.source.count)),
    )[context.view.game.step - 1]


def _onward(context: PageContext) -> html.Div:
    game = context.view.game
    if game.step + 1 == len(_STEPS):
        return html.Div(
            html.A(tr("Make your choice"), href="/trade-offs", className="button primary")
        )
    binding = _to_step(game.step + 1, bind("tabs", "learn"))
    buttons = [controls.button(tr("Next"), binding, str(game.step + 1), "primary")]
    if game.step < 2:
        another = {"future": (game.future + 1) % MOST_FUTURES, "step": game.step, "quotas": []}
        buttons.append(
            controls.button(tr("Try another future"), bind("game", rebuild=True), another)
        )
    return html.Div(buttons, className="chips")


def _answer(context: PageContext) -> Any:
    if context.source.study is None:
        return answers.warning(tr("The game needs a model, and imported results have none."))
    if context.trusted:
        context.evaluation  # noqa: B018 (the game ends on it, and asking now shows progress)
    lesson = Lesson(context)
    if context.view.game.step:
        return render([cards.card_of(context, *lesson.example, tr("The rule"))])
    said = lesson.verdict() if lesson.played.finished else lesson.briefing()
    return html.Section(said, className="briefing", role="status")


def _is_at(step: int, context: PageContext) -> bool:
    return context.view.game.step == step


layout = Workbench(
    "learn",
    mark("Learn"),
    _answer,
    [
        *(
            Tab(
                str(at),
                title,
                _stage,
                lambda k: k.source.study,
                partial(_is_at, at),
                partial(_to_step, at),
            )
            for at, title in enumerate(_STEPS)
        ),
        Tab("glossary", mark("Glossary"), _glossary),
    ],
    _controls,
).layout
