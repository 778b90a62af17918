"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from mse_core.errors import InputError

Study = Annotated[str, Argument(metavar="STUDY", help="A study's id, or a study file (TOML).")]
Scenarios = Annotated[
    list[str] | None,
    Option("--scenario", metavar="ID", help="A scenario, or 'all'. Repeat for more."),
]
Rules = Annotated[
    list[str] | None,
    Option(
        "--rule",
        metavar="SPEC",
        help="A rule such as survey:cv=0.28,rate=0.1, or a family's grid such as 'survey:*'. "
        "Repeat for more. Default: the study's whole grid.",
    ),
]
Replicates = Annotated[int | None, Option(metavar="N", help="Futures for each rule.")]
Seed = Annotated[int | None, Option(metavar="N", help="Seed of the random futures.")]
Threads = Annotated[int | None, Option(metavar="N", help="Default: one for each core.")]
NoCache = Annotated[bool, Option("--no-cache", help="Neither read nor write cached results.")]
Out = Annotated[Path | None, Option(metavar="FILE", help="Write the table to this CSV file.")]
Assume = Annotated[
    list[str] | None,
    Option(metavar="ID=FACTOR", help="Multiply one of the study's assumptions. Repeat for more."),
]


def factors(assume: list[str] | None) -> dict[str, float]:
    try:
        return {k.strip(): float(v) for k, v in (each.split("=") for each in assume or ())}
    except ValueError:
        raise InputError("Write each --assume as ID=FACTOR, as in recruitment=0.8.") from None
