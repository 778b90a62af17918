import threading
from concurrent.futures import CancelledError

import pytest
from numpy.testing import assert_array_equal

from mse_core import load_study
from mse_core.kernels.compiling import Kernel
from mse_core.simulation.blocks import Block
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.jobs import Job
from mse_core.simulation.loop import closed_loop
from mse_core.simulation.pool import Pool

PATIENCE = 120


@pytest.fixture
def experiment():
    return Experiment.of(load_study("tarakihi"), (), ["survey"], 20)


@pytest.fixture
def held(monkeypatch):
    """Blocks wait for `release` before they are simulated, and are listed in `computed`."""
    release, computed, compute = threading.Event(), [], Block.compute

    def wait_then_compute(block):
        release.wait(PATIENCE)
        computed.append(block)
        return compute(block)

    monkeypatch.setattr(Block, "compute", wait_then_compute)
    yield release, computed
    release.set()


def test_identical_work_asked_for_twice_at_once_is_computed_once(experiment, held):
    release, computed = held
    first, second = (Job(experiment, threads=2, cache=False) for _ in range(2))
    assert first.progress == 0
    release.set()
    assert_array_equal(first.result().values, second.result().values)
    assert (len(computed), first.progress) == (1, 1)


def test_a_job_is_compiling_until_the_loop_is_ready_too(experiment, held, monkeypatch):
    monkeypatch.setattr(Kernel, "is_compiled", property(lambda kernel: kernel is not closed_loop))
    job = Job(experiment, threads=2, cache=False)
    assert job.compiling
    held[0].set()
    job.result()
    assert not job.compiling


def test_cancelling_a_job_leaves_its_twin_running(experiment, held):
    first, second = (Job(experiment, threads=2, cache=False) for _ in range(2))
    first.cancel()
    held[0].set()
    assert second.result().column("yield")[0] > 0
    with pytest.raises(CancelledError):
        first.result()


def test_urgent_work_goes_first_and_cancelled_work_is_dropped():
    pool, release, done = Pool(1), threading.Event(), []
    pool.submit("busy", lambda: release.wait(PATIENCE), 0)
    futures = {
        name: pool.submit(name, lambda name=name: done.append(name), priority)
        for name, priority in [("later", 3), ("unwanted", 2), ("urgent", 1)]
    }
    futures["unwanted"].cancel()
    release.set()
    futures["later"].result(PATIENCE)
    assert done == ["urgent", "later"]


def test_a_failure_reaches_the_caller_and_the_pool_carries_on():
    pool = Pool(1)
    with pytest.raises(ZeroDivisionError):
        pool.submit("key", lambda: 1 / 0, 0).result(PATIENCE)
    assert pool.submit("key", lambda: 1, 0).result(PATIENCE) == 1


def test_a_later_request_goes_ahead_and_a_cancelled_run_keeps_its_blocks(monkeypatch, tmp_path):
    monkeypatch.setenv("MSE_WORKSHOP_HOME", str(tmp_path))
    grid = Experiment.of(load_study("tarakihi"), rules=["survey:*"])
    order, entered, proceed = [], threading.Event(), threading.Event()

    def compute(block):
        order.append(block.key)
        entered.set()
        proceed.wait()
        if block.family_id == "constant":
            job.cancel()
        return block.compute()

    job = Job(grid, threads=1, compute=compute)
    assert entered.wait(30)
    single = Experiment.of(grid.study, rules=["constant"])
    slider = Job(single, threads=1, compute=compute)
    proceed.set()
    slider.result()
    keys = [block.key for _, block in grid.blocks()]
    assert order == [keys[0], next(single.blocks())[1].key]

    Job(grid, threads=1, compute=compute).result()
    assert order[2:] == keys[1:]
