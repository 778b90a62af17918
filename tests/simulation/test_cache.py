"""The cache saves time, and whatever happens to it costs only time."""

import os
from pathlib import Path

import diskcache
import numpy as np
import psutil
import pytest
from numpy.testing import assert_array_equal

from mse_core.kernels import compiling
from mse_core.simulation import blocks
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.store import Store
from tests.builders import simulated, study_with

VALUES = np.arange(6.0).reshape(2, 3)


@pytest.fixture
def computed(tmp_path, monkeypatch):
    """The blocks that were simulated and not read, starting from an empty cache."""
    monkeypatch.setenv("MSE_WORKSHOP_HOME", str(tmp_path))
    seen, compute = [], blocks.Block.compute
    monkeypatch.setattr(blocks.Block, "compute", lambda block: seen.append(block) or compute(block))
    return seen


def survey(cache=True):
    return simulated("tarakihi", ["survey"], 40, cache=cache).values


def key(changes=None, spec="survey", replicates=40, seed=1):
    experiment = Experiment.of(study_with("tarakihi", changes or {}), (), [spec], replicates, seed)
    return next(experiment.blocks())[1].key


def test_a_hit_equals_a_miss_and_simulates_nothing(computed):
    assert_array_equal(survey(), survey())
    assert len(computed) == 1


def test_with_the_cache_off_nothing_is_written_or_read(computed, tmp_path):
    survey(cache=False)
    assert not list(tmp_path.iterdir())
    survey()
    survey(cache=False)
    assert len(computed) == 3


@pytest.mark.parametrize(
    "damage",
    [
        pytest.param(lambda path: path.write_bytes(b""), id="emptied"),
        pytest.param(lambda path: path.write_bytes(path.read_bytes()[:-9]), id="cut short"),
        pytest.param(lambda path: path.write_bytes(b"12345678" + path.read_bytes()[8:]), id="edit"),
        pytest.param(Path.unlink, id="removed"),
    ],
)
def test_a_damaged_value_is_simulated_again_and_replaced(computed, tmp_path, damage):
    expected = survey()
    [path] = tmp_path.rglob("*.val")
    damage(path)
    assert_array_equal(survey(), expected)
    assert_array_equal(survey(), expected)
    assert len(computed) == 2


def test_a_damaged_index_is_rebuilt(computed, tmp_path):
    folder = tmp_path / "cache" / "results"
    folder.mkdir(parents=True)
    (folder / "cache.db").write_bytes(b"not a database" * 500)
    assert_array_equal(survey(), survey())
    assert len(computed) == 1


def test_a_damaged_index_is_closed_before_it_is_deleted_as_windows_demands(tmp_path, monkeypatch):
    unlink = Path.unlink

    def unlink_unless_open(path):
        if any(Path(file.path) == path.resolve() for file in psutil.Process().open_files()):
            raise PermissionError(path)
        unlink(path)

    (tmp_path / "cache.db").write_bytes(b"not a database" * 500)
    monkeypatch.setattr(Path, "unlink", unlink_unless_open)
    store = Store(tmp_path)
    assert store.get("key", (2, 3)) is None
    store.put("key", VALUES)
    assert_array_equal(store.get("key", (2, 3)), VALUES)


def test_a_cache_that_cannot_be_written_still_gives_results(computed, tmp_path):
    (tmp_path / "cache").write_bytes(b"a file where the folder should be")
    assert_array_equal(survey(), survey())
    assert len(computed) == 2


class MakesFolder:
    """Leaves a trace if it is ever unpickled."""

    def __init__(self, path):
        self.path = str(path)

    def __reduce__(self):
        return os.mkdir, (self.path,)


@pytest.mark.parametrize("padding", [0, 100_000], ids=["in the index", "in a file"])
def test_a_pickled_entry_is_never_unpickled(tmp_path, padding):
    trace = tmp_path / "unpickled"
    with diskcache.Cache(str(tmp_path / "cache")) as plain:
        plain["key"] = (MakesFolder(trace), bytes(padding))
        assert Store(tmp_path / "cache").get("key", (2, 3)) is None
        assert not trace.exists()
        plain.get("key")
        assert trace.exists()


def test_an_entry_of_another_shape_is_a_miss(tmp_path):
    store = Store(tmp_path)
    store.put("key", VALUES)
    assert_array_equal(store.get("key", (2, 3)), VALUES)
    assert store.get("key", (2, 4)) is None


@pytest.mark.parametrize(
    "other",
    [
        {"seed": 2},
        {"replicates": 41},
        {"spec": "survey:rate=0.100001"},
        {"changes": {"model.parameters.steepness": {"uniform": [0.6, 0.91]}}},
        {"changes": {"simulation.years": 99}},
        {"changes": {"indicators.risk.threshold": 0.1}},
    ],
    ids=str,
)
def test_the_key_changes_with_whatever_changes_the_results(other):
    assert key(**other) != key()


def test_the_key_ignores_wording_and_preferences():
    changes = {"title": "Other", "indicators.yield.label": "Other", "preferences.money.price": 1}
    assert key(changes) == key()


@pytest.mark.parametrize(
    "source",
    [
        "kernels/fastmath.py",
        "models/delay_difference.py",
        "models/surveys.py",
        "rules/target.py",
        "rules/common.py",
        "simulation/draws.py",
        "simulation/loop.py",
        "kernels/statistics.py",
        "preferences.py",
    ],
)
def test_the_key_changes_with_the_source(source, monkeypatch):
    before, digest = key(spec="target"), compiling._digest
    for name in ("_source", "_rule_source"):
        monkeypatch.setattr(blocks, name, getattr(blocks, name).__wrapped__)
    assert key(spec="target") == before
    monkeypatch.setattr(
        compiling, "_digest", lambda path: "edited" if Path(path).match(source) else digest(path)
    )
    assert key(spec="target") != before
