"""What every front end says about a run, in the same words."""

from labctl.pooling.estimate import RateEstimate, estimate_from_counts
from labctl.pooling.plan import Plan
from labctl.rig import Pool
from labctl.station.controls import control_tests
from labctl_schemas.facts import Verdict
from labctl_schemas.record import RunRecord
from labctl_schemas.settings import percent
from labctl_schemas.text import counted


def planned_tests(plan: Plan) -> float:
    """The tests expected, controls included."""
    return plan.expected_tests + control_tests(plan.recipe, plan.loads)


def planned_seconds(plan: Plan) -> float:
    """The time expected, controls included, but not the loading."""
    return plan.chosen.seconds + control_tests(plan.recipe, plan.loads) * plan.recipe.test_seconds


def comparison_rows(plan: Plan) -> list[list[str]]:
    """The plan's alternatives as a table of text: the header, then a row each, then the bound."""
    header = ["", "Method", "Design", "Tests", "±", "Paper", "95%", "Stages", "Time", "Rate"]
    rows = [[*header, "Escapes", "False rejects"]]
    for each in plan.alternatives:
        at_most = "" if each.design else "≤ "
        rows.append(
            [
                "▶" if each.chosen else "" if each.meets_limits else "✗",
                each.name,
                each.design or "",
                f"{each.expected_tests:,.1f}",
                f"{each.standard_error:,.1f}" if each.standard_error >= 0.05 else "",
                "" if each.large_n_tests is None else f"{each.large_n_tests:,.1f}",
                f"{each.p95_tests:,.0f}",
                str(each.max_stages or "any"),
                duration(each.seconds),
                f"{each.information_rate:.2f}",
                at_most + percent(each.escape_rate),
                at_most + percent(each.false_reject_rate),
            ]
        )
    rows.append(["", "Bound", "", f"{plan.counting_bound:,.1f}", *[""] * 8])
    return [row[: len(header)] for row in rows] if plan.recipe.exact else rows


def observed_rate(record: RunRecord, confidence: float = 0.95) -> RateEstimate | None:
    """The defect rate among the parts that passed or failed, once there are any."""
    verdicts = [judgement.verdict for judgement in record.judgements.values()]
    failed, passed = verdicts.count(Verdict.FAIL), verdicts.count(Verdict.PASS)
    return estimate_from_counts(failed, failed + passed, confidence) if failed + passed else None


def rate_alert(record: RunRecord) -> str | None:
    """A message if the rate is surely (99%, two-sided) more than twice the recipe's."""
    seen = observed_rate(record, confidence=0.99)
    if seen is None:
        return None
    risks = [record.parts[position].risk for position in record.judgements]
    expected = sum(record.start.recipe.defect_rate if r is None else r for r in risks) / len(risks)
    if seen.low <= 2 * expected:
        return None
    return (
        f"Alert: the defect rate is {percent(seen.rate)}, far above the {percent(expected)} "
        "that the recipe expects. Check the line and the rig."
    )


def savings(record: RunRecord) -> str:
    """The tests made, against testing one by one."""
    made = f"{counted(record.tests, 'test')} and {counted(record.control_tests, 'control')}"
    parts, saved = len(record.judgements), record.tests_saved
    if not parts:
        return f"{made}."
    if saved <= 0:
        return f"{made}, against {parts:,} one by one: none saved."
    return f"{made} instead of {parts:,} one by one: {saved:,} saved ({saved / parts:.0%})."


def pool_name(pool: Pool) -> str:
    return f"Pool {pool.number}" if pool.number else "Control"


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 90 * 60 else f"{seconds / 3600:.1f} h"
