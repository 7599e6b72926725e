"""The facts that a station stores. History only grows: no fact is ever changed.

A part's `position` is its place in the batch, from 0. Loads, sockets, stages and pools count
from 1; stages and pools count on through the whole run.
"""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from enum import StrEnum

from labctl_schemas.recipe import Recipe
from labctl_schemas.rig_file import RigFile


class Verdict(StrEnum):
    PASS = "PASS"
    FAIL = "FAIL"
    HOLD = "HOLD"


class Control(StrEnum):
    """A test whose answer is known."""

    EMPTY_POOL = "empty pool"
    REFERENCE_SOCKET = "reference socket"
    SUPPLY_OFF = "supply off"

    @property
    def must_pass(self) -> bool:
        return self is Control.EMPTY_POOL


@dataclass(frozen=True, slots=True)
class Placement:
    """Where a part of the batch sits."""

    position: int
    serial: str
    load: int
    socket: int
    risk: float | None = None


@dataclass(frozen=True, slots=True)
class PlannedPool:
    pool: int
    positions: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Judgement:
    position: int
    verdict: Verdict
    probability: float | None = None  # That the part is defective. None with exact tests.


@dataclass(frozen=True, slots=True)
class Fact:
    at: datetime = field(default_factory=lambda: datetime.now(UTC), kw_only=True)


@dataclass(frozen=True, slots=True)
class RunStarted(Fact):
    recipe: Recipe
    rig: RigFile
    operator: str
    lot: str | None
    seed: int
    version: str  # Of labctl.
    rule: int  # The version of the verdict rule.
    starting_rate: float  # The recipe's rate, or the one learned from the product's history.
    parts: tuple[Placement, ...]


@dataclass(frozen=True, slots=True)
class RunResumed(Fact):
    rig: RigFile
    operator: str
    version: str


@dataclass(frozen=True, slots=True)
class StagePlanned(Fact):
    load: int
    stage: int
    pools: tuple[PlannedPool, ...]


@dataclass(frozen=True, slots=True)
class PoolRead(Fact):
    """A reading. A later one of the same pool is a correction, and supersedes it."""

    pool: int
    passed: bool
    value: float | None = None


@dataclass(frozen=True, slots=True)
class ControlRead(Fact):
    load: int
    control: Control
    closing: bool  # After the load's last test, as against at a start or a resume.
    passed: bool
    value: float | None = None

    @property
    def correct(self) -> bool:
        return self.passed == self.control.must_pass


@dataclass(frozen=True, slots=True)
class LoadVoided(Fact):
    """The load's readings so far are no evidence: the rig could not be trusted."""

    load: int
    reason: str


@dataclass(frozen=True, slots=True)
class LoadJudged(Fact):
    load: int
    prior_rate: float  # What the rule assumed of parts with no risk of their own.
    judgements: tuple[Judgement, ...]


@dataclass(frozen=True, slots=True)
class RunStopped(Fact):
    reason: str


@dataclass(frozen=True, slots=True)
class RunCompleted(Fact):
    pass


@dataclass(frozen=True, slots=True)
class HoldSettled(Fact):
    """A supervisor's verdict on a part that the evidence left on HOLD."""

    position: int
    verdict: Verdict
    name: str
    reason: str


@dataclass(frozen=True, slots=True)
class RunVoided(Fact):
    """A supervisor withdraws every verdict of the run."""

    name: str
    reason: str


class SocketFault(StrEnum):
    """What a check can pin on one socket. A bypass stuck open is a `problem` of the whole rig."""

    STUCK_CLOSED = "stuck closed"  # The bypass: any part in this socket would pass.


@dataclass(frozen=True, slots=True)
class FaultySocket:
    socket: int
    fault: SocketFault


@dataclass(frozen=True, slots=True)
class RigChecked(Fact):
    """A check of the empty fixture. It belongs to no run."""

    rig: RigFile
    operator: str
    problem: str | None  # What is wrong with the rig as a whole: its supply or its sense.
    faults: tuple[FaultySocket, ...]

    @property
    def passed(self) -> bool:
        return self.problem is None and not self.faults


@dataclass(frozen=True, slots=True)
class ChainStarted(Fact):
    """The first record of a station's hash chain. It belongs to no run."""

    station: str  # The computer's name.
    parent: str | None = None  # After a restore: the chain that this one goes on from,
    former_head: str | None = None  # and the head hash that the restored file had reached.
