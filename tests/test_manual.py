"""The manual's examples run, and its links lead somewhere."""

import re
import shlex

import pytest

from mse_core.rules import families
from tests.serving import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def examples(language):
    found = [
        (page, re.findall(f"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
        for page in PAGES
    ]
    return [pytest.param(block, id=page.stem) for page, blocks in found for block in blocks]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """A folder with the files that the examples name."""
    monkeypatch.chdir(tmp_path)
    biomass, lines = 1000.0, ["year,catch,cpue"]
    for year, catch in enumerate([60] * 4 + [160] * 8 + [40] * 10):
        lines.append(f"{2000 + year},{catch},{biomass / 1000 * (1 + 0.05 * (year % 3 - 1)):.3f}")
        biomass += 0.4 * biomass * (1 - biomass / 1000) - catch
    for name, columns in {"series": (0, 1, 2), "catch": (0, 1), "cpue": (0, 2)}.items():
        rows = [",".join(line.split(",")[at] for at in columns) for line in lines]
        (tmp_path / f"{name}.csv").write_text("\n".join(rows), encoding="utf-8")


@pytest.mark.parametrize(
    "block", [each for each in examples("sh") if "mse-workshop " in each.values[0]]
)
def test_each_command_succeeds(cli, block):
    for line in block.splitlines():
        program, *arguments = shlex.split(line, comments=True)
        status, _, error = cli(*arguments)
        assert (program, status) == ("mse-workshop", 0), error


@pytest.mark.parametrize(
    "block", [each for each in examples("python") if "print(" in each.values[0]]
)
def test_each_script_prints_its_table(block, capsys):
    exec(block, {})
    assert "utility" in capsys.readouterr().out


@pytest.mark.parametrize(
    "block", [each for each in examples("toml") if "[objectives" in each.values[0]]
)
def test_the_preferences_file_is_accepted(cli, tmp_path, block):
    (tmp_path / "mine.toml").write_text(block, encoding="utf-8")
    assert cli("rank", "lobster-nsn", "--preferences", "mine.toml")[0] == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_link_and_anchor_exists(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [
                re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings
            ]


def test_the_table_of_rules_has_every_family():
    listed = (ROOT / "docs" / "rules.md").read_text("utf-8")
    assert [name for name in families() if f"| `{name}` |" not in listed] == []
