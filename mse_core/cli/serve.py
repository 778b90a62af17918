"""The command that starts the dashboard."""

from typing import Annotated

from typer import Option


def serve(
    port: Annotated[
        int | None,
        Option(metavar="N", min=0, max=65535, help="Default: 8050, or else any free port."),
    ] = None,
    lan: Annotated[
        bool, Option("--lan", help="Let other devices on the local network connect.")
    ] = False,
    no_browser: Annotated[bool, Option("--no-browser", help="Do not open a browser.")] = False,
    public_url: Annotated[
        str | None,
        Option(
            metavar="URL", help="The address of an HTTPS proxy on this computer in front of it."
        ),
    ] = None,
) -> None:
    """Start the dashboard."""
    from mse_core.web.server.serving import serve_dashboard

    serve_dashboard(port, lan=lan, open_browser=not no_browser, public_url=public_url)
