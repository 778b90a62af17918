"""A room on loopback, whose phones, console and projector ask for what the real pages ask for."""

import asyncio
import contextlib
import itertools
import json
import os
import random
import secrets
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from mse_core.web.features.rooms.new_room import Plan, open_room
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.result_cache import NotReady
from mse_core.web.state.view import View
from mse_core.workshop.room import Answer, Participant
from mse_core.workshop.service import room_service
from tests.benchmarks.reporting import report
from tests.callbacks import default_view, request_for
from tests.rooms import Caller
from tests.serving import Server

SECONDS = 15
SECTORS = ["A", "B", "C", "D", "E"]
SECONDS_BETWEEN_SAVES = 5
LIMITS_MOVED = 4
PROPOSALS = 10
PHONE_TIMEOUT, PHONE_PAUSE, PHONE_RETRY = 6, 0.15, 1.5  # as in assets/phone/connection.js
SCREEN_POLL, SLOWEST_SCREEN_POLL = 0.3, 2  # as in assets/room.js


def new_room(study, people):
    """With results shown live, and an answer from everyone. Gives the room and its phones."""
    context, room, service = PageContext(View(**default_view(study))), None, room_service()
    plan = Plan(
        title="Load",
        sectors="\n".join(SECTORS),
        objectives=list(context.preferences.objectives),
        families=context.source.candidate_families,
        extras=[],
    )
    while room is None:
        with contextlib.suppress(NotReady):
            room = open_room(context, plan)
    live = {"phase": "round", "round": 1, "revealed": True, "slide": "result"}
    service.adjust(room.code, lambda _: live)
    with ThreadPoolExecutor(50) as threads:
        return room, list(threads.map(lambda seed: Phone(room, seed), range(people)))


class Phone:
    """Goes round assets/phone/round.js: some limits, the either/or choices, the best rule."""

    def __init__(self, room, seed):
        self.token, self.luck = secrets.token_hex(16), random.Random(seed)
        self.stances = {name: {"m": 0, "l": 1, "weight": 2} for name in room.candidates.objectives}
        self.sequence = self.acknowledged = 0
        self.move_a_limit()
        self.move_a_limit()
        service, sector = room_service(), SECTORS[seed % len(SECTORS)]
        self.number = service.join(room.code, self.token, Participant(sector=sector))
        service.answer(room.code, self.number, 1, Answer(objectives=self.stances))

    def move_a_limit(self):
        self.luck.choice(list(self.stances.values()))["m"] = self.luck.randrange(60) / 100

    async def call(self, method, path, body=None):
        """Tried again until it is answered."""
        load = self.load
        while time.perf_counter() < load.end:
            started, address = time.perf_counter(), f"{load.api}/{path}?brief"
            try:
                asked = load.fetch(method, address, f"X-Token: {self.token}", body)
                status, reply = await asyncio.wait_for(asked, PHONE_TIMEOUT)
            except (OSError, EOFError) as error:
                status = repr(error)
            load.times[path].append(time.perf_counter() - started)
            if status == 200:
                return reply
            load.errors.append(status)
            await asyncio.sleep(PHONE_RETRY)
        raise Ended

    async def think(self):
        """Polls until it is time for the next change."""
        self.due = max(self.due + SECONDS_BETWEEN_SAVES, time.perf_counter())
        while self.synced + self.poll < min(self.due, self.load.end):
            await asyncio.sleep(self.synced + self.poll - time.perf_counter())
            self.take(await self.call("GET", "state"))
        await asyncio.sleep(min(self.due, self.load.end) - time.perf_counter())

    def take(self, state):
        self.poll, self.synced = state["poll"] + PHONE_PAUSE, time.perf_counter()
        return state

    async def save(self, finished=False):
        self.sequence += 1
        body = {"objectives": self.stances, "finished": finished, "sequence": self.sequence}
        state = self.take(await self.call("PUT", "answer", body | {"round": 1}))
        self.acknowledged = self.sequence
        if finished or not state["acceptable"]:
            return (await self.call("GET", "best")).get("limits")
        return None

    async def set_limits(self, moves):
        easing = None
        for move in itertools.count():
            if move >= moves and not easing:
                return
            await self.think()
            if easing:
                for name, m in easing.items():
                    self.stances[name]["m"] = m
            else:
                self.move_a_limit()
            easing = await self.save()

    async def choose(self):
        choices = []
        body = {"objectives": self.stances, "choices": choices}
        asked = await self.call("POST", "question", body)
        while asked["rules"]:
            await self.think()
            choices.append([*self.luck.sample(asked["rules"], 2), True])
            asked = await self.call("POST", "question", body)
            for name, weight in asked["weights"].items():
                self.stances[name]["weight"] = weight
            await self.save(finished=not asked["rules"])

    async def run(self, load):
        """Phones start at different places on the path, so that a short load has all of it."""
        self.load, self.poll, self.synced = load, float("inf"), 0
        await asyncio.sleep(self.luck.random() * SECONDS_BETWEEN_SAVES)
        self.due = time.perf_counter() - SECONDS_BETWEEN_SAVES
        with contextlib.suppress(Ended):
            await self.set_limits(self.luck.randint(1, LIMITS_MOVED))
            while True:
                if load.choosing:
                    await self.choose()
                await self.set_limits(LIMITS_MOVED)


class Ended(Exception):
    pass


class Load:
    """One thread makes every call, so that the load takes little of the server's processor."""

    def __init__(self, server, room, choosing):
        self.choosing = choosing
        self.port, self.room, self.api = server.port, room, f"/api/rooms/{room.code}"
        self.cookie = "Cookie: " + Caller(server.port).sign_in(server.secret).headers["Cookie"]
        self.times, self.redraws, self.errors = defaultdict(list), [], []
        self.end, self.wall, self.studies = float("inf"), "", 0

    async def fetch(self, method, path, header, body=None):
        content = json.dumps(body).encode() if body else b""
        head = [f"{method} {path} HTTP/1.1", "Host: 127.0.0.1", header, "Connection: close"]
        head += ["Content-Type: application/json", f"Content-Length: {len(content)}", "", ""]
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port)
        try:
            writer.write("\r\n".join(head).encode() + content)
            status = int((await reader.readuntil(b"\r\n\r\n")).split()[1])
            reply = await reader.read()
        finally:
            writer.close()
        return status, json.loads(reply) if status == 200 else None

    async def as_facilitator(self, method, path, body=None):
        status, reply = await self.fetch(method, path, self.cookie, body)
        if status not in (200, 204):
            self.errors.append(status)
        return reply

    async def follow(self, screen, tab="now"):
        seen = ""
        while (started := time.perf_counter()) < self.end:
            address = f"{self.api}/screens/{screen}?tab={tab}&seen={seen}"
            reply = await self.as_facilitator("GET", address)
            taken = time.perf_counter() - started
            if reply:
                seen, self.wall = reply["seen"], reply["parts"].get("wall", self.wall)
                self.redraws.append(taken)
            await asyncio.sleep(min(max(SCREEN_POLL, 3 * taken), SLOWEST_SCREEN_POLL))

    async def simulate(self):
        """A whole grid at a time, each under a new assumption so that none is cached."""
        listed = await self.as_facilitator("GET", "/_dash-dependencies")
        dependency = next(each for each in listed if "trade-offs-answer" in each["output"])
        view = default_view("tarakihi") | {"assumptions": {"recruitment": random.uniform(0.9, 1)}}
        while time.perf_counter() < self.end:
            body = request_for(dependency, {"view": view, "tab": "load"})
            reply = await self.as_facilitator("POST", "/_dash-update-component", body)
            if reply and "tick" not in reply.get("sideUpdate", {}):
                view["assumptions"]["recruitment"] -= 0.001
                self.studies += 1
            await asyncio.sleep(0.5)

    async def run(self, phones, simulating):
        """The server has drawn a card, and so loaded its kernels, before any round opens."""
        await self.as_facilitator("GET", f"{self.api}/screens/wall")
        others = [asyncio.create_task(self.simulate())] if simulating else []
        while simulating and not (self.studies or self.errors or others[0].done()):
            await asyncio.sleep(0.1)
        self.end = time.perf_counter() + SECONDS
        screens = [self.follow("wall"), self.follow("console")]
        await asyncio.gather(*others, *screens, *(each.run(self) for each in phones))

    async def propose(self):
        """Seconds from each command until the projector, polling as usual, has the new card."""
        self.end, taken = float("inf"), []
        screens = asyncio.gather(self.follow("wall"), self.follow("console", "what-if"))
        for at in range(PROPOSALS + 1):
            await asyncio.sleep(0.5 + random.random() * SCREEN_POLL)
            before, started = self.wall, time.perf_counter()
            command = {"name": "propose", "value": f"constant:tac={301 + 7 * at}"}
            await self.as_facilitator("POST", f"{self.api}/commands", command)
            while self.wall == before and not (self.errors or screens.done()):
                await asyncio.sleep(0.005)
            taken.append(time.perf_counter() - started)
        self.end = 0
        await screens
        return taken[1:]


def _p95(seconds):
    return 1000 * np.quantile(seconds, 0.95)


def measure_room(study, people, *, choosing, simulating=False):
    room, phones = new_room(study, people)
    with Server(os.environ["MSE_WORKSHOP_HOME"]) as server:
        load = Load(server, room, choosing)
        asyncio.run(load.run(phones, simulating))
        redraws, errors, load.errors = list(load.redraws), load.errors, []
        proposals = asyncio.run(load.propose())
    kept = room_service().room(room.code).answers[1]
    lost = sum(kept[each.number].sequence < each.acknowledged for each in phones)
    what = f"{people:,} phones, {len(room.candidates.rules):,} rules"
    what += ", limits and choices" if choosing else ", limits only"
    what += ", while a study simulates" if simulating else ""
    every = [seconds for each in load.times.values() for seconds in each]
    report(f"{what}: p95 of {len(every):,} requests", _p95(every), "ms", at_most=300)
    for path, seconds in sorted(load.times.items()):
        report(f"of which {len(seconds):,} to /{path}", _p95(seconds), "ms")
    report("failed requests", len(errors + load.errors), "", at_most=0)
    report("lost answers", lost, "", at_most=0)
    report("a redraw of the projector or console (median)", 1000 * np.median(redraws), "ms")
    report("from a proposal to its card on the wall (slowest)", 1000 * max(proposals), "ms", 1000)


def measure():
    measure_room("lobster-nsn", 1000, choosing=False)
    measure_room("lobster-nsn", 1000, choosing=True)
    measure_room("tarakihi", 100, choosing=True, simulating=True)
