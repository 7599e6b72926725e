"""The command line. Commands are thin: they parse, call the station or the store, and print."""

import io
import os
import sys

from labctl.cli.app import app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A Windows pipe cannot encode every serial.
            stream.reconfigure(errors="backslashreplace")
    # Our arrays are small, and idle threads of the linear algebra library only slow them down.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    app(prog_name="labctl")
