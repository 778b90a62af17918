"""`mse-workshop remove`: delete an added study or results."""

from typing import Annotated

from typer import Argument


def remove(study: Annotated[str, Argument(metavar="ID", help="As `studies` lists it.")]) -> None:
    """Delete an added study or results. Rooms that were opened on it keep their own copy."""
    from mse_core.sources import store

    store.remove(study)
