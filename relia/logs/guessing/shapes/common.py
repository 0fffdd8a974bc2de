"""What the guesses at all shapes share."""

from relia.logs.columns.column import Column
from relia.logs.columns.nature import has_calendar_years
from relia.logs.doubt import Guess
from relia.logs.guessing import evidence, kinds
from relia.logs.guessing.hints import MACHINE, Hints, Scored, candidates, having, tally
from relia.logs.plan import Plan


def shape(says: str, layout: str, points: float, usual: bool = False, **roles: Column) -> Guess:
    """`says` may name a role's column as {role}. The role "from" is passed as from_."""
    columns = {role.strip("_"): column.name for role, column in roles.items()}
    answer = {"layout": layout, "columns": columns} if columns else {"layout": layout}
    quoted = {role: repr(name) for role, name in columns.items()}
    return Guess(says.format(**quoted), answer, points, usual)


def times(plan: Plan, role: str, hints: Hints) -> list[Scored]:
    """Of columns whose headers say as much, that with the most values is likeliest a time."""
    scored = candidates(plan, role, hints, kinds.amounts_in(plan))
    most_values = {points: kinds.variety(column) for column, points in reversed(scored)}
    some_are_large = not all(kinds.like_counts(column) for column, _ in scored)
    judged = []
    for column, points in scored:
        sameness = 1 - kinds.variety(column) / most_values[points]
        may_be_counts = points == 0 and some_are_large and kinds.like_counts(column)
        unusable = ~(column.sample > 0)  # blank or 0
        is_life_left = evidence.tick(column.sample) < 0 and kinds.repeats(column)
        points += tally(
            (-3 * sameness, True),
            (-2, may_be_counts),
            (-8, has_calendar_years(column)),
            (-12, is_life_left and not plan.decided(role)),
            (3, column.meaning == "unknown" and column.head.numbers.unit),
            (-6 * unusable.mean(), unusable.mean() > 0.3 and len(plan.table.columns) > 3),
            (
                -5,
                column.numbers_the_rows
                and len(column.cells) > 12
                and not having(plan, "count", "failures"),
            ),
        )
        judged.append((column, points))
    return judged


def fleets(plan: Plan) -> list[Scored]:
    """The columns that could name machines with several rows each, and points for their headers."""
    found = []
    for column, points in candidates(plan, "machine", MACHINE, kinds.names_in(plan)):
        is_status = points == 0 and column.kind == "number" and kinds.is_two_valued(column)
        if kinds.repeats(column) and points > -3 and not is_status:
            found.append((column, tally((2, points > 0), (-4.5, points < 0))))
    return found


def is_no_meter(plan: Plan, column: Column) -> bool:
    """Whether a column headed like a meter has each unit's own total: it rises for no machine."""
    if column.meaning != "meter" or plan.decided("meter") or kinds.dates_in(plan):
        return False
    changes = evidence.steps(column.sample)
    in_order = min((changes < 0).mean(), (changes > 0).mean()) < 0.2 if len(changes) > 3 else True
    return not in_order and not any(
        points > 0 or evidence.rises(column.sample, machine.codes)
        for machine, points in fleets(plan)
    )


def one_row_each(plan: Plan) -> bool:
    """Whether a header names the machine, and no machine comes twice."""
    return any(not kinds.repeats(column) for column in having(plan, "machine")) and not any(
        kinds.repeats(column) and column.says("machine|asset|equipment|unit")
        for column in having(plan, "machine")
    )
