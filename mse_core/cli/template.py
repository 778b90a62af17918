"""`mse-workshop template`: print a study file to start from."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def template(
    study: Annotated[
        str | None, Argument(metavar="[STUDY]", help="A built-in study to copy instead.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Write it to a new file.")] = None,
) -> None:
    """Print a documented study file to start from."""
    from mse_core.cli.output import write_text
    from mse_core.errors import InputError
    from mse_core.studies import starting_text

    if out is None:
        sys.stdout.write(starting_text(study))
    elif out.exists():
        raise InputError(f"{out} exists already, and is left as it is.")
    else:
        write_text(out, starting_text(study))
