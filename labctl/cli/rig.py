"""`labctl rig list` and `labctl rig check`."""

import inspect
from typing import TYPE_CHECKING, Annotated, Any

import typer

from labctl.cli import options
from labctl.cli.output import Exit, say, show, show_json, table
from labctl_schemas.errors import InputError
from labctl_schemas.rig_file import SIM, RigFile

if TYPE_CHECKING:
    from labctl.station.check import CheckReport

app = typer.Typer(help="Find a rig, and check it.", no_args_is_help=True)


@app.command("list")
def list_rigs(as_json: options.Json = False) -> None:
    """Show the drivers, their ready rig files, and the serial ports."""
    from serial.tools.list_ports import comports

    from labctl.rig import driver_names

    drivers = [_describe(name) for name in driver_names()]
    ports = [
        {
            "port": port.device,
            "usb": port.serial_number and f"usb:{port.serial_number}",
            "description": port.description,
        }
        for port in sorted(comports())
    ]
    if as_json:
        show_json({"drivers": drivers, "ports": ports})
        return
    show(table(["Driver", "For"], [[each["name"], each["description"]] for each in drivers]))
    show("")
    show("Ready rig files. Copy one, and set its port:", style="bold")
    for driver in drivers:
        for path in driver["rig_files"]:
            show(path)
    show("")
    if ports:
        show(table(["Port", "By serial number", "Description"], [p.values() for p in ports]))
    else:
        show("This computer has no serial ports.")


@app.command()
def check(
    rig: Annotated[str, typer.Option("--rig", metavar="FILE|sim", help="A rig file, or sim.")],
    operator: options.Operator = None,
    db: options.Db = None,
    as_json: options.Json = False,
) -> None:
    """Test each socket of the empty fixture, to find a bypass that would pass bad parts."""
    from labctl.cli.terminal import Terminal
    from labctl.station.check import check_rig
    from labctl.store import Store

    file = (
        RigFile(name=SIM, driver=SIM, sockets=32, settle_ms=0) if rig == SIM else RigFile.read(rig)
    )
    terminal = Terminal()

    def confirm_empty() -> None:
        prompt = f"Take every part out of {file.name}, then type empty and press Enter."
        while rig != SIM and terminal.ask(prompt).lower() != "empty":
            pass
        say(f"Checking {file.name}…")

    with Store.open(db) as store, terminal.attending():
        who = options.operator_or_login(operator)
        report = check_rig(store, file, who, terminal, confirm_empty=confirm_empty)
    if as_json:
        show_json(_report_json(report))
    else:
        _show_report(report)
    raise typer.Exit(Exit.DONE if report.check.passed else Exit.CHECK_FAILED)


def _describe(name: str) -> dict[str, Any]:
    from labctl.rig import load_driver, ready_files

    try:
        module = inspect.getmodule(load_driver(name))
        about, files = (inspect.getdoc(module) or "").partition("\n")[0], ready_files(name)
    except InputError as error:  # One broken package must not hide the other drivers.
        about, files = str(error), []
    return {"name": name, "description": about, "rig_files": list(map(str, files))}


def _report_json(report: "CheckReport") -> dict[str, Any]:
    check = report.check
    return {
        "rig": check.rig.name,
        "simulated": check.rig.is_simulated,
        "passed": check.passed,
        "problem": check.problem,
        "faults": [{"socket": each.socket, "fault": each.fault} for each in check.faults],
        "suspects": [
            {"serial": part.serial, "run": part.run, "socket": part.socket}
            for part in report.suspects
        ],
    }


def _show_report(report: "CheckReport") -> None:
    check = report.check
    name = check.rig.name + (" (SIMULATED)" if check.rig.is_simulated else "")
    show(f"{name} {'passed' if check.passed else 'FAILED'} its check.", style="bold")
    if check.problem:
        show(f"{check.problem[0].upper()}{check.problem[1:]}.")
    for each in check.faults:
        show(f"Socket {each.socket}: its bypass is {each.fault}, or it is shorted or not empty.")
    if report.suspects:
        show("These parts passed there since the last good check. Test them again:", "bold")
        rows = [[part.socket, part.serial, part.run, part.lot] for part in report.suspects]
        show(table([">Socket", "Serial", "Run", "Lot"], rows))
    elif check.faults:
        show("No part has passed there since the last good check.")
    if check.faults:
        show("Runs are refused until a check passes, or these sockets are in disabled_sockets.")
