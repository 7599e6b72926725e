"""The stored evidence as plain data, the same in `show`, `trace`, exports and reports."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, is_dataclass
from datetime import datetime
from decimal import Decimal
from itertools import groupby
from typing import Any

from labctl.store import ReadPool
from labctl_schemas.facts import ControlRead, Verdict
from labctl_schemas.record import RunRecord
from labctl_schemas.settings import Settings


@dataclass(frozen=True, slots=True)
class PartRow:
    """What an export says of one part."""

    serial: str
    verdict: Verdict  # As it stands.
    judged: Verdict | None  # By the evidence.
    probability: float | None
    judged_at: datetime | None
    load: int
    socket: int
    settled_by: str | None
    settled_because: str | None
    operator: str  # Who finished its load, or else who started the run.


@dataclass(frozen=True, slots=True)
class StageRow:
    load: int
    stage: int
    tests: int
    failed: int
    sizes: str  # Of its pools: "8", or "7-8".
    voided: bool


@dataclass(frozen=True, slots=True)
class Event:
    at: datetime
    event: str
    name: str | None
    reason: str | None


def part_rows(record: RunRecord) -> Iterator[PartRow]:
    for load in record.loads:
        for part in load.parts:
            judged = record.judgements.get(part.position)
            settled = record.settlements.get(part.position)
            yield PartRow(
                part.serial,
                record.verdict(part.position),
                judged.verdict if judged else None,
                judged.probability if judged else None,
                load.judged.at if load.judged else None,
                part.load,
                part.socket,
                settled.name if settled else None,
                settled.reason if settled else None,
                load.operator or record.start.operator,
            )


def stage_rows(pools: list[ReadPool]) -> Iterator[StageRow]:
    for (load, stage, voided), group in groupby(pools, lambda p: (p.load, p.stage, p.voided)):
        read = list(group)
        sizes = sorted(len(pool.parts) for pool in read)
        span = str(sizes[0]) if sizes[0] == sizes[-1] else f"{sizes[0]}-{sizes[-1]}"
        yield StageRow(load, stage, len(read), sum(not pool.passed for pool in read), span, voided)


def controls_of(record: RunRecord) -> list[ControlRead]:
    return [control for load in record.loads for control in load.controls]


def events(record: RunRecord) -> list[Event]:
    """What befell the run besides its tests, oldest first."""
    found = [Event(each.at, "resumed", each.operator, None) for each in record.resumes]
    found += [Event(each.at, "stopped", None, each.reason) for each in record.stops]
    for load in record.loads:
        found += [Event(v.at, f"load {v.load} voided", None, v.reason) for v in load.voids]
    for each in record.settled:
        what = f"{record.parts[each.position].serial} settled as {each.verdict}"
        found.append(Event(each.at, what, each.name, each.reason))
    if voided := record.voided:
        found.append(Event(voided.at, "run voided", voided.name, voided.reason))
    return sorted(found, key=lambda event: event.at)


def about_run(record: RunRecord) -> dict[str, Any]:
    """Who ran what, where and when."""
    start = record.start
    return {
        "run": record.run,
        "status": record.status,
        "simulated": record.simulated,
        "voided": record.voided is not None,
        "started_at": start.at,
        "product": start.recipe.product,
        "lot": start.lot,
        "operator": start.operator,
        "rig": start.rig.name,
    }


def how_run(record: RunRecord) -> dict[str, Any]:
    """What it takes to repeat the run, or to judge its evidence again."""
    start = record.start
    return {
        "recipe": start.recipe,
        "rig_file": start.rig,
        "seed": start.seed,
        "starting_rate": start.starting_rate,
        "version": start.version,
        "rule": start.rule,
    }


def evidence(pools: list[ReadPool], controls: list[ControlRead]) -> dict[str, Any]:
    """Voided pools are apart, so that nobody takes them for evidence."""
    return {
        "pools": [pool for pool in pools if not pool.voided],
        "voided_pools": [pool for pool in pools if pool.voided],
        "controls": controls,
    }


def as_dict(item: Any) -> dict[str, Any]:
    return {field.name: getattr(item, field.name) for field in fields(item)}


def jsonable(value: Any) -> Any:
    """The value in the types that JSON has. Times keep their offset."""
    match value:
        case None | str() | int():
            return value
        case float() | Decimal():
            return float(value) if math.isfinite(value) else None
        case Mapping():
            return {key: jsonable(each) for key, each in value.items()}
        case list() | tuple():
            return [jsonable(each) for each in value]
        case datetime():
            return value.isoformat()
        case Settings():
            return jsonable(value.model_dump())
    return jsonable(as_dict(value)) if is_dataclass(value) else str(value)


def local_time(moment: datetime, to_the: str = "seconds") -> str:
    """For people: in this computer's time zone, with its offset."""
    return moment.astimezone().isoformat(sep=" ", timespec=to_the)
