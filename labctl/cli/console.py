"""`labctl` alone, and `labctl demo`: the ways into the console."""

import typer

from labctl.cli import options


def console(context: typer.Context) -> None:
    """Pooled testing for the factory floor. With no command, open the operator's console."""


def demo(as_json: options.Json = False) -> None:
    """Screen a sample batch of light bulbs on the simulated rig."""
    from labctl.cli.run import finish
    from labctl.station import start_run
    from labctl.station.demo import demo_job, demo_store

    with demo_store() as store:
        record = start_run(store, demo_job(paced=False))
    finish(record, as_json)
