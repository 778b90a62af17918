"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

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
