import os
import threading
from types import SimpleNamespace

import pytest

from mse_core.web.server import crowding


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="only Linux places threads")
def test_a_crowd_moves_the_servers_threads_to_one_core_and_no_simulation(monkeypatch):
    clock, moved = SimpleNamespace(now=100.0), {}
    monkeypatch.setattr(crowding, "time", SimpleNamespace(monotonic=lambda: clock.now))
    system = SimpleNamespace(
        sched_getaffinity=lambda _: {0, 1}, sched_setaffinity=moved.__setitem__
    )
    monkeypatch.setattr(crowding, "os", system)
    server = SimpleNamespace(channel_class=lambda: None, readable=lambda: True)
    crowding.share_a_core_in_a_crowd(server)
    simulations = [k.native_id for k in threading.enumerate() if k.name == "simulation"]

    def call(times, seconds_apart):
        for _ in range(times):
            clock.now += seconds_apart
            server.channel_class()
            assert server.readable()
        return moved.get(threading.get_native_id())

    assert call(100, 0.1) is None
    assert call(30, 0.01) == {1}
    assert simulations
    assert not moved.keys() & simulations
    assert call(1, 11) == {0, 1}
