"""'What if we…?': the facilitator's sliders for a proposed rule, and the search for a better."""

from typing import Any

from dash import html

from mse_core.errors import InputError
from mse_core.simulation.jobs import Runner
from mse_core.text.language import tr
from mse_core.web.components import controls
from mse_core.web.components.rule_controls import parameter_slider
from mse_core.web.features.rooms.buttons import command, setting
from mse_core.web.state.background_tasks import BackgroundTask
from mse_core.workshop.room import MAX_ON_VOTE, Room
from mse_core.workshop.rules import RoomRules
from mse_core.workshop.search import most_acceptable
from mse_core.workshop.service import room_service
from mse_core.workshop.tally import round_of

_MOST_LISTED = 500
_searches: dict[str, BackgroundTask] = {}


def starting_rule(room: Room) -> str:
    found = round_of(room, room.settings.round)
    return (
        room.settings.proposal
        or [*(found.options if found else ()), *room.settings.shortlist, *room.candidates.rules][0]
    )


def propose(room: Room, spec: object) -> None:
    name = RoomRules(room).name_of(starting_rule(room) if spec is None else str(spec)[:600])
    changes = {"proposal": name, "slide": "proposal", "revealed": True}
    room_service().adjust(room.code, lambda _: changes)


def search(room: Room, wanted: object) -> None:
    """Start a search, or only stop the one that is running."""
    if running := _searches.pop(room.code, None):
        running.cancel()
    rules, found = RoomRules(room), round_of(room, room.settings.round)
    if not wanted:
        return
    if found is None or rules.experiment is None:
        raise InputError(tr("A search needs a model, and a round of answers."))

    def work(runner: Runner) -> None:
        spec = most_acceptable(rules, found, starting_rule(room), runner)
        if not BackgroundTask.current().is_cancelled():
            propose(room, spec)

    _searches[room.code] = BackgroundTask(work, tr("Searching…"))


def search_status(room: Room) -> str:
    """What a search is doing, or why it failed."""
    if (task := _searches.get(room.code)) is None:
        return ""
    if not task.wait(0):
        return tr("Searching…")
    try:
        return task.result() or ""
    except InputError as error:
        return str(error)


def sliders(room: Room) -> list[Any]:
    rules, spec = RoomRules(room), starting_rule(room)
    if not (rules.source and rules.experiment):
        listed = dict.fromkeys([spec, *room.candidates.rules[:_MOST_LISTED]])
        return [setting(tr("Rule"), "propose", spec, [(each, each) for each in listed])]
    rule = rules.source.study.find_rule(spec)
    kinds = [
        (spec if k == rule.family.id else k, label) for k, label in rules.source.families.items()
    ]
    marks = controls.data(command="propose")
    return [
        setting(tr("Kind"), "propose", spec, kinds),
        *(
            parameter_slider(rules.source, rules.experiment, rule, each.name, **marks)
            for each in rule.family.parameters
            if not each.optional
        ),
    ]


def actions(room: Room) -> list[Any]:
    spec, shortlist, status = starting_rule(room), room.settings.shortlist, search_status(room)
    listed, task = spec in shortlist, _searches.get(room.code)
    words = tr("It is on the ballot") if listed else tr("Put it on the ballot")
    buttons = [
        command(
            words, "shortlist", spec, "primary", disabled=listed or len(shortlist) >= MAX_ON_VOTE
        )
    ]
    if task and not task.wait(0):
        buttons.append(command(tr("Cancel"), "search", False))
    elif RoomRules(room).experiment and room.answers:
        buttons.append(command(tr("Find what most can accept"), "search", True))
    return [*buttons, html.P(status, role="status") if status else None]
