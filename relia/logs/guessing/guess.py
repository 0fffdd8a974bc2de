"""From typed columns to the likeliest plan, and the doubts about it.

The first doubt is the log's shape: its layout, and the columns that make it that. The details
follow, each for the shape and the details before it.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import chain

from relia.checks import choice
from relia.errors import DataError
from relia.logs.doubt import CLEAR, Doubt, Guess, weigh
from relia.logs.guessing.details import downtime, machines, meters, named, status, units, watched
from relia.logs.guessing.details.added_downtime import added_downtime
from relia.logs.guessing.hints import by_chance
from relia.logs.guessing.leftovers import (
    minding_other_lives,
    minding_other_times,
    refuse_unread_dates,
)
from relia.logs.guessing.shapes import dated, grouped, histories, lives, summaries
from relia.logs.options import option
from relia.logs.plan import LAYOUT_ROLES, ROLES, Plan, roles_of
from relia.logs.reading import REPAIRABLE

SHAPE_QUESTION = "What does each row of the log hold?"
SHAPES = {
    "lives": [lives.lives],
    "wide": [lives.wide],
    "grouped": [grouped.ranges, grouped.bounds, grouped.inspections],
    "service_dates": [dated.service_dates],
    "work_orders": [dated.work_orders, histories.ages_at_repair, histories.ages_of_one_machine],
    "between_failures": [histories.between_failures],
    "exposure": [summaries.exposure],
    "readings": [summaries.readings],
}
# With so few points a shape rests on a column whose header says otherwise, or on two.
IMPLAUSIBLE, ABSURD = -4, -10
MOST_OF_A_LAYOUT = 3


@dataclass(frozen=True)
class Detail:
    question: str
    guesses: Callable[[Plan], Iterable[Guess]]
    layouts: tuple[str, ...] = tuple(LAYOUT_ROLES)


OF_UNITS = ("lives", "grouped", "service_dates")
DETAILS = (
    Detail("", named.named_numbers),
    Detail("Are the survivors' times in a column of their own?", watched.running_time, ("lives",)),
    Detail("Does a column say how many units each row stands for?", units.count, OF_UNITS),
    Detail("", units.units_left, ("grouped",)),
    Detail(
        "Is the operating time for one machine or for several?", units.machine_count, ("exposure",)
    ),
    Detail("Which column names the machine?", machines.machine, REPAIRABLE),
    Detail("Is a name that appears in several places one machine?", machines.site, REPAIRABLE),
    STATUS := Detail("Which rows are failures?", status.status, OF_UNITS + REPAIRABLE),
    Detail("Were some units in service before the log began?", watched.entry, ("lives", "grouped")),
    Detail("How long were the units in service watched?", watched.last_seen, ("service_dates",)),
    Detail("Does a stoppage take up several rows?", machines.order, ("work_orders",)),
    Detail("Does a meter give the operating time?", meters.meter, ("work_orders",)),
    Detail("How long was the machine down each time?", downtime.downtime, REPAIRABLE),
    Detail("Is the downtime split over two columns?", added_downtime, REPAIRABLE),
    Detail("Were the machines watched from new?", meters.from_new, ("work_orders",)),
    Detail("", named.labels),
)


def _is_settled(plan: Plan) -> bool:
    if plan.layout == "work_orders":
        return "meter" in plan.roles or "failure_date" in plan.roles
    if plan.layout == "readings":
        return "time" in plan.roles and plan.decided("reading")
    return bool(plan.layout) and all(role in plan.roles for role in LAYOUT_ROLES[plan.layout][0])


def _varied(guesses: Iterable[Guess]) -> list[Guess]:
    """The best few of each layout, so that one layout cannot crowd out the others."""
    kept: list[Guess] = []
    for guess in sorted(guesses, key=lambda guess: -guess.points):
        if sum(other.layout == guess.layout for other in kept) < MOST_OF_A_LAYOUT:
            kept.append(guess)
    return kept


def _suits(guess: Guess, plan: Plan) -> bool:
    """Unless the user gave its layout, it must have a use for the columns that they gave."""
    has_a_use = set(plan.roles) <= set(roles_of(guess.layout))
    return bool(plan.layout) or (has_a_use and guess.points > ABSURD)


def _discounted(plan: Plan, guess: Guess) -> Guess:
    names = guess.columns - {column.name for column in plan.roles.values()}
    return replace(guess, points=guess.points + by_chance(plan, map(plan.table.named, names)))


def _has_a_known_header(plan: Plan, shape: Guess) -> bool:
    """For wear it must be the reading's, since much else drifts with time."""
    reading = shape.answer.get("columns", {}).get("reading")
    names = [reading] if reading else shape.columns
    columns = [plan.table.named(name) for name in names] or plan.side_by_side
    return any(column.meaning != "unknown" for column in columns)


def _shape(plan: Plan) -> Doubt:
    if _is_settled(plan):
        return weigh(SHAPE_QUESTION, [Guess("", {"layout": plan.layout})])
    makers = SHAPES[plan.layout] if plan.layout else chain(*SHAPES.values())
    guesses = [guess for shapes in makers for guess in shapes(plan) if _suits(guess, plan)]
    if not guesses:
        names = [column.name for column in plan.table.columns]
        raise DataError(
            f"No column among {names} looks like a life, a date or a meter reading that suits the "
            f"options. Name one, as in {option('columns', {'time': 'NAME'})}, "
            "or check header and delimiter."
        )
    doubt = weigh(SHAPE_QUESTION, _varied(_discounted(plan, guess) for guess in guesses))
    if doubt.favourite.points < IMPLAUSIBLE and not plan.layout:
        return replace(doubt, may_go_on=False, always_ask=True)
    if (
        doubt.rivals
        and not doubt.favourite.usual
        and not _has_a_known_header(plan, doubt.favourite)
    ):
        return replace(doubt, may_go_on=False)  # a small lead from values alone is too often wrong
    return doubt


def settle_details(plan: Plan) -> tuple[Plan, list[Doubt]]:
    """A column that an unsure guess has taken stays on offer for the later details."""
    sure, doubts, taken = plan, [], set[str]()
    for detail in DETAILS:
        guesses = list(detail.guesses(plan)) if plan.layout in detail.layouts else []
        if not guesses:
            continue
        guesses = [_discounted(plan, guess) if guess.points < CLEAR else guess for guess in guesses]
        if detail.question and taken:
            behind = max(guess.points for guess in guesses) - CLEAR
            guesses += [
                replace(guess, points=min(guess.points, behind), usual=False)
                for guess in detail.guesses(sure)
                if guess.columns & taken
            ]
        doubt = weigh(detail.question, guesses)
        plan = plan.answered(doubt.favourite.answer)
        if doubt.rivals:
            taken |= doubt.favourite.columns
        else:
            sure = sure.answered(doubt.favourite.answer)
        doubts.append(doubt)
    return plan, doubts


def guess_plan(plan: Plan) -> tuple[Plan, Doubt, list[Doubt]]:
    """The likeliest plan, the doubt about its shape, and those about its details."""
    for role in plan.options.columns:
        choice(role, ROLES, "A role in columns")
    if plan.options.layout is not None:
        choice(plan.options.layout, LAYOUT_ROLES, "layout")
    shape = _shape(plan)
    best, details = settle_details(plan.answered(shape.favourite.answer))
    is_understood = _has_a_known_header(best, shape.favourite)
    if not (is_understood or plan.roles or plan.layout or "failure_date" in best.roles):
        refuse_unread_dates(best)
    return (
        best,
        minding_other_lives(shape, best, is_understood=is_understood),
        [minding_other_times(doubt, best) for doubt in details if doubt.text],
    )
