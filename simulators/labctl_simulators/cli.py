"""`labctl-sim`: serve a rig file's hardware, so that labctl can be run against it."""

import signal
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from labctl_schemas.errors import InputError
from labctl_schemas.rig_file import RigFile
from labctl_schemas.text import visible
from labctl_simulators.faults import Faults, parse_sockets
from labctl_simulators.server import serve

_FAULTS = "\n".join(f"{name}: {field.description}" for name, field in Faults.model_fields.items())
app = typer.Typer(add_completion=False, rich_markup_mode=None)


@app.command(epilog=f"\b\nFaults:\n{_FAULTS}")
def simulate(
    rig_file: Annotated[Path, typer.Argument(help="The rig to play.")],
    defects: Annotated[str, typer.Option(help="Sockets with a defective part: 3,17.")] = "",
    fault: Annotated[
        list[str] | None,
        typer.Option(help="A fault, such as dropped=2%, stuck_closed=5 or noise. Repeatable."),
    ] = None,
    empty: Annotated[
        bool, typer.Option("--empty", help="Leave every socket empty, for labctl rig check.")
    ] = False,
    tcp: Annotated[
        bool, typer.Option("--tcp", help="Use a loopback TCP port, not a pseudo-terminal.")
    ] = False,
) -> None:
    """Serve a rig until Ctrl-C. It first prints the path of a rig file that reaches it."""
    sockets, faults = parse_sockets(defects, "--defects"), Faults.from_options(fault or [])
    with (
        serve(RigFile.read(rig_file), sockets, faults, empty=empty, tcp=tcp) as served,
        # The copy goes when we do: its port may be given to something else.
        tempfile.TemporaryDirectory(prefix="labctl-sim-") as folder,
        suppress(KeyboardInterrupt),
    ):
        copy = Path(folder, rig_file.name)
        copy.write_text(served.file.to_toml(), encoding="utf-8")
        print(copy, flush=True)
        name = visible(served.file.name)
        print(f"Serving {name} on {served.file.port}. Ctrl-C ends it.", file=sys.stderr)
        while True:
            time.sleep(60)


def main() -> None:
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    try:
        app()
    except InputError as error:
        print(visible(str(error)), file=sys.stderr)
        sys.exit(2)
