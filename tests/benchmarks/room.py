"""Phones moving sliders on loopback, while whole studies simulate and the projector follows."""

import contextlib
import os
import random
import threading
import time
from http.client import HTTPException

import numpy as np

from mse_core.web.features.rooms.new_room import Plan, open_room
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.result_cache import NotReady
from mse_core.web.state.view import View
from mse_core.workshop.service import room_service
from tests.benchmarks.reporting import report
from tests.callbacks import default_view, request_for
from tests.rooms import Caller
from tests.serving import Server

SECONDS = 20
SECTORS = ["A", "B", "C", "D", "E"]


def new_room(study):
    context = PageContext(View(**default_view(study)))
    plan = Plan(
        title="Load",
        sectors="\n".join(SECTORS),
        objectives=list(context.preferences.objectives),
        families=context.source.candidate_families,
        extras=[],
    )
    while True:
        with contextlib.suppress(NotReady):
            room = open_room(context, plan)
            room_service().adjust(
                room.code,
                lambda _: {"phase": "round", "round": 1, "revealed": True, "slide": "result"},
            )
            return room


class Load:
    def __init__(self, server, room):
        self.server, self.room, self.api = server, room, f"/api/rooms/{room.code}"
        self.times, self.errors, self.acknowledged, self.redraws = [], [], {}, []
        self.warm, self.start, self.end = threading.Event(), threading.Event(), threading.Event()

    def phone(self, caller, number):
        """One move a second, each a new value."""
        luck = random.Random(number)
        stances = {name: {"m": 0, "weight": 2} for name in self.room.candidates.objectives}
        self.start.wait()
        self.end.wait(luck.random())
        for sequence in range(1, 2 * SECONDS):
            luck.choice(list(stances.values()))["m"] = luck.randrange(60) / 100
            started = time.perf_counter()
            try:
                body = {"round": 1, "sequence": sequence, "objectives": stances}
                status = caller.call("PUT", f"{self.api}/answer", body)[0]
            except (OSError, HTTPException) as error:
                status = error
                caller.connection.close()
            self.times.append(time.perf_counter() - started)
            if status == 200:
                self.acknowledged[number] = sequence
            else:
                self.errors.append(status)
            if self.end.wait(max(1 - (time.perf_counter() - started), 0)):
                return

    def facilitator(self, output, values):
        """Calls a callback over and over. Yields each reply."""
        chair = Caller(self.server.port).sign_in(self.server.secret)
        dependency = next(
            d for d in chair.call("GET", "/_dash-dependencies")[1] if output in d["output"]
        )
        while not self.end.wait(0.5):
            started = time.perf_counter()
            reply = chair.call("POST", "/_dash-update-component", request_for(dependency, values))[
                1
            ]
            yield reply, time.perf_counter() - started

    def simulate(self):
        """A whole grid at a time, each under a new assumption so that none is cached."""
        view = default_view("tarakihi") | {"assumptions": {"recruitment": random.uniform(0.9, 1)}}
        for reply, _ in self.facilitator("trade-offs-answer", {"draft": view, "tab": "load"}):
            if "tick" not in reply.get("sideUpdate", {}):
                view["assumptions"]["recruitment"] -= 0.001
                self.warm.set()

    def project(self):
        replies = self.facilitator("projector-slide", {"room-code": self.room.code})
        self.redraws = [seconds for _, seconds in replies if self.start.is_set()]

    def run(self, people):
        threads = [threading.Thread(target=self.simulate), threading.Thread(target=self.project)]
        for at in range(people):
            caller = Caller(self.server.port)
            joined = caller.call("POST", f"{self.api}/participants", {"sector": SECTORS[at % 5]})[1]
            caller.connection.close()
            threads.append(
                threading.Thread(target=self.phone, args=[caller, joined["you"]["number"]])
            )
        for thread in threads:
            thread.start()
        self.warm.wait()  # the server has loaded its kernels, as it has before any round opens
        self.start.set()
        time.sleep(SECONDS)
        self.end.set()
        for thread in threads:
            thread.join()


def measure():
    for study, people in [("lobster-nsn", 100), ("tarakihi", 100), ("lobster-nsn", 1000)]:
        room = new_room(study)
        with Server(os.environ["MSE_WORKSHOP_HOME"], "--lan") as server:
            load = Load(server, room)
            load.run(people)
        kept = room_service().room(room.code).answers[1]
        lost = sum(kept[number].sequence < last for number, last in load.acknowledged.items())
        what = f"{people:,} phones, {len(room.candidates.rules):,} rules"
        p95 = 1000 * np.quantile(load.times, 0.95)
        report(
            f"{what}: p95 of {len(load.times):,} saves",
            p95,
            "ms",
            at_most=300 if people == 100 else None,
        )
        report("errors and lost answers", len(load.errors) + lost, "", at_most=0)
        report("a redraw of the projector (median)", 1000 * np.median(load.redraws), "ms")
