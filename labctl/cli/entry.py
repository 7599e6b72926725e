"""Entering a manual rig's results on the command line."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from labctl.cli.output import say
from labctl.rig import Pool, Reading
from labctl.station.summary import pool_name

_RESULT = re.compile(r"(?:([0-9]{1,9})\s*)?(p|pass|f|fail)")
_WORDS = {True: "pass", False: "fail", None: "no result yet"}


def enter_results(
    ask: Callable[[str], str], pools: Sequence[Pool], serials: Mapping[int, str]
) -> Iterator[Reading]:
    """Yield each result as it is typed, in any order, until `done` confirms them all."""
    by_number = {pool.number: pool for pool in pools}
    results = {pool.number: pool.entered for pool in pools}
    line = "list"
    while True:
        unread = [number for number, passed in results.items() if passed is None]
        if line == "done" and not unread:
            return
        if line == "list":
            for pool in pools:
                result = _WORDS[results[pool.number]]
                say(f"{pool_name(pool)} ({result}): {_contents(pool, serials)}")
        elif match := _RESULT.fullmatch(line):
            # Without a number it is the next pool, or the only one.
            implied = unread[0] if unread else pools[0].number if len(pools) == 1 else None
            number = int(match[1]) if match[1] else implied
            if number is None or number not in by_number:
                say("Name one of this stage's pools. To see them, type list.")
            else:
                passed = results[number] = match[2].startswith("p")
                yield Reading(by_number[number], passed)
                say(f"{pool_name(by_number[number])}: {_WORDS[passed]}.")
        elif line == "done":
            say(f"{pool_name(by_number[unread[0]])} has no result yet.")
        elif line:  # A mistyped correction must not look as if it had been taken.
            say(f"{line!r} is not a result. Nothing was recorded.", style="bold yellow")
        line = ask(_prompt([p for p in pools if results[p.number] is None], pools)).lower()


def _prompt(unread: Sequence[Pool], pools: Sequence[Pool]) -> str:
    numbered = f"{pools[-1].number} fail" if len(pools) > 1 else None
    if not unread:
        return f"Type done to confirm, or a correction such as: {numbered or 'fail'}"
    other = f", or another pool's result such as: {numbered}" if numbered else "."
    return f"{pool_name(unread[0])}: type pass or fail{other}"


def _contents(pool: Pool, serials: Mapping[int, str]) -> str:
    if not pool.supply:
        return "test with the supply off"
    if not pool.sockets:
        return "test with no parts"
    return ", ".join(
        f"socket {socket} ({serials.get(socket, 'the reference')})" for socket in pool.sockets
    )
