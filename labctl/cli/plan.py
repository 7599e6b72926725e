"""`labctl plan`."""

from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from labctl.cli import options
from labctl.cli.output import plain, say, show, show_json, table
from labctl_schemas.errors import InputError
from labctl_schemas.recipe import Recipe
from labctl_schemas.rig_file import SIM, RigFile
from labctl_schemas.settings import percent

if TYPE_CHECKING:
    from labctl.pooling.plan import Plan


@options.with_recipe_options
def plan(
    parts: Annotated[int, Option(metavar="N", help="The parts in the batch.")],
    recipe: options.RecipeOptions,
    sockets: Annotated[int | None, Option(metavar="N", help="The fixture's size.")] = None,
    rig: Annotated[str | None, Option(metavar="FILE", help="Take its size from this rig.")] = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw what a wrong guess at the rate costs.")
    ] = None,
    db: options.Db = None,
    as_json: options.Json = False,
) -> None:
    """Compare the ways to screen a batch. It marks the one that a run would follow."""
    from labctl.pooling.plan import plan as make_plan

    if rig is not None and sockets is not None:
        raise InputError("Give --sockets or --rig, not both.")
    if rig is not None and rig != SIM:
        sockets = len(RigFile.read(rig).usable_sockets)
    planned = make_plan(parts, _as_a_run_would_start(recipe.resolve(), db), sockets)
    if plot is not None:
        from labctl.files.plots import plot_wrong_guess

        plot_wrong_guess(planned, plot)
        say(f"Wrote {plot}")
    if as_json:
        show_json(_plan_json(planned))
    else:
        _show_plan(planned)


def _as_a_run_would_start(recipe: Recipe, db: str | None) -> Recipe:
    if recipe.product is None or not recipe.learns:
        return recipe
    from labctl.station.job import starting_rate
    from labctl.store.store import Store, locate

    if isinstance(place := locate(db), Path) and not place.exists():
        return recipe
    with Store.open(db, read_only=True) as store:
        return recipe.replace(defect_rate=starting_rate(store, recipe))


def _plan_json(planned: "Plan") -> dict[str, Any]:
    from labctl.station.controls import control_tests

    alternatives = [
        {field.name: getattr(each, field.name) for field in fields(each) if field.name != "recipe"}
        for each in planned.alternatives
    ]
    chosen = next(each for each in alternatives if each["chosen"])
    return {
        **{key: value for key, value in chosen.items() if key not in ("chosen", "meets_limits")},
        "parts": planned.parts,
        "loads": planned.loads,
        "defect_rate": planned.recipe.defect_rate,
        "counting_bound": planned.counting_bound,
        "control_tests": control_tests(planned.recipe, planned.loads),
        "pooling_pays": planned.pooling_pays,
        "alternatives": alternatives,
    }


def _show_plan(planned: "Plan") -> None:
    from labctl.station import summary

    recipe, chosen = planned.recipe, planned.chosen
    loads = f", in {planned.loads:,} loads" if planned.loads > 1 else ""
    show(
        f"{planned.parts:,} parts at a defect rate of {percent(recipe.defect_rate)}{loads}", "bold"
    )
    show("")
    header, *rows = summary.comparison_rows(planned)
    styles = {"▶": "bold green", "✗": "dim"}
    cells = [[plain(cell, styles.get(row[0], "")) for cell in row] for row in rows]
    show(table([*header[:3], *(f">{title}" for title in header[3:])], cells))
    show("")
    if not planned.pooling_pays:
        show("Pooling cannot pay at this rate, with these limits and times: test one by one.")
    tests = summary.planned_tests(planned)
    saving = f", {1 - tests / planned.parts:.0%} fewer than one by one" * (tests < planned.parts)
    time = summary.duration(summary.planned_seconds(planned))
    show(f"▶ {chosen.name}: with controls, about {tests:,.0f} tests in {time}{saving}.")
    if not all(each.meets_limits for each in planned.alternatives):
        show("✗ breaks the recipe's limit on escapes or on false rejects.", "dim")
    show("±: standard error. Paper: its figure for large batches. 95%: the percentile.", "dim")
    show("Bound: the counting bound. Rate: the bound over the tests. No controls in these.", "dim")
