"""One pass through the steps, taking the favourite guess at each doubt."""

from dataclasses import dataclass

from relia.errors import DataError
from relia.logs.checks.cancelled import cancelled_orders
from relia.logs.checks.faults import faults
from relia.logs.checks.oddities import oddities
from relia.logs.checks.spellings import spellings
from relia.logs.doubt import Doubt
from relia.logs.guessing.guess import guess_plan
from relia.logs.guessing.one_round import in_one_round
from relia.logs.layouts.build import Outcome, build
from relia.logs.options import Options
from relia.logs.plan import Plan
from relia.logs.sheets import Sheets


@dataclass(frozen=True)
class Attempt:
    """The `outcome`, or else the `error` that the attempt ran into.

    `faults` are the doubts about what cannot be used. `shape` and `details` are among the `doubts`,
    and `oddities`, about rows that only look wrong, among the `details`.
    """

    doubts: tuple[Doubt, ...] = ()
    faults: tuple[Doubt, ...] = ()
    outcome: Outcome | None = None
    error: DataError | None = None
    shape: Doubt | None = None
    details: tuple[Doubt, ...] = ()
    oddities: tuple[Doubt, ...] = ()


def attempt(sheets: Sheets, options: Options, *, to_ask: bool = False) -> Attempt:
    """The doubts about the plan take time to put, so they are left out unless they are `to_ask`."""
    doubts: list[Doubt] = []
    try:
        given = Plan(sheets.table(options), options)
        doubts += given.table.doubts
        plan, shape, details = guess_plan(given)
        for doubt in (*spellings(plan), *cancelled_orders(plan)):
            doubts.append(doubt)
            options = options.answered(doubt.favourite.answer)
        if options is not given.options:
            given = Plan(sheets.table(options), options)
            plan, shape, details = guess_plan(given)
        if to_ask:
            shape, *details = in_one_round(given, shape, details)
            doubts += [shape, *details]
        outcome = build(plan)
        unusable, odd = tuple(faults(outcome)), tuple(oddities(outcome))
        for doubt in odd:
            doubts.append(doubt)
            details.append(doubt)
            if not doubt.favourite.usual:
                plan = plan.answered(doubt.favourite.answer)
                outcome = build(plan)
    except DataError as error:
        return Attempt(tuple(doubts), error=error)
    return Attempt(tuple(doubts), unusable, outcome, None, shape, tuple(details), odd)
