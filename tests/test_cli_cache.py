import pytest

from tests.builders import table_of


@pytest.fixture
def cache(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("MSE_WORKSHOP_HOME", str(tmp_path))
    return lambda *options: table_of(cli("cache", *options)[1]).iloc[0]


def test_the_cache_is_shown_and_cleared(cli, cache):
    assert (cache()["blocks"], cache()["limit_bytes"]) == (0, 2e9)
    cli("run", "tarakihi", "--rule", "constant:*")
    assert cache()["bytes"] > 51 * 5 * 300 * 8
    assert cache("--clear")["blocks"] == 0


def test_the_cache_keeps_within_its_limit(cli, cache):
    cache("--limit", 0.005)
    cli("run", "tarakihi", "--rule", "survey:*")  # 30 MB of results
    assert cache()["bytes"] <= cache()["limit_bytes"] == 5e6
    assert cli("cache", "--limit", "nan")[0] == 2
