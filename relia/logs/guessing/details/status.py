"""Which rows are failures."""

from collections.abc import Iterator

import numpy as np

from relia.errors import DataError
from relia.logs.columns.column import Column
from relia.logs.doubt import CLEAR, Guess
from relia.logs.guessing import evidence, kinds
from relia.logs.guessing.details import splits
from relia.logs.guessing.details.named import cause_of
from relia.logs.guessing.details.splits import DOUBTFUL, OF_FAILURES, UNLIKELY, Split, as_written
from relia.logs.guessing.details.unmarked import REMARKS, unmarked
from relia.logs.guessing.hints import NAMED, having
from relia.logs.options import words_for
from relia.logs.plan import STATUS, Plan
from relia.logs.reading import REPAIRABLE
from relia.logs.words.statuses import sure_sense

MOST_FLAGS, MOST_CAUSES = 5, 6
INVERTED = ("censor", "survived")  # under these, yes means still running


def _role(plan: Plan, column: Column) -> str:
    given = [role for role in STATUS if role in plan.roles]
    return given[0] if given else "running" if column.meaning in INVERTED else "status"


def _like_survivors(plan: Plan, column: Column, words: list[str]) -> float:
    """Points for whether the rows with these words lie where survivors would."""
    clock = plan.roles.get("meter") or plan.roles.get("time")
    if clock is None or not words or plan.layout not in ("lives", *REPAIRABLE):
        return 0
    rows = column.head.has(words)
    if plan.layout == "lives":
        two_sided = len(column.vocabulary) == 2
        signs = [evidence.outlast_the_rest]
        if column.meaning in INVERTED:  # weaker, as failures found at inspections are tied too
            signs.append(evidence.stop_together)
        for sign in signs:
            if sign(rows, clock.sample):
                return 2.5
            if two_sided and sign(~rows, clock.sample):
                return -2.5
        return 0
    machine = evidence.machines_by(plan, plan.roles.get("machine"))
    order = clock.sample if "meter" in plan.roles else np.arange(len(rows), dtype=float)
    if evidence.closes_each(rows, order, machine):
        return 8
    return -4 if evidence.closes_each(~rows, order, machine) else 0


def _guess(plan: Plan, column: Column, split: Split) -> Guess:
    """A split as options, by whichever list of words is shorter."""
    failed = set(split.failed)
    failures = [word for word in column.vocabulary if word in failed]
    others = [word for word in column.vocabulary if word not in failed]
    if not failures or 0 < len(others) < len(failures) - 1:
        name, (values, said) = "not_failed_if", as_written(column, others)
        says = f"all but {said} are failures"
    else:
        name, (values, said) = "failed_if", as_written(column, failures)
        says = f"{said} {'means' if len(values) == 1 else 'mean'} failed"
    answer = {"columns": {_role(plan, column): column.name}, name: values}
    points = split.points + _like_survivors(plan, column, others)
    return Guess(f"Under {column.name!r}, {says}", answer, points, split.usual)


def _words_in_use(plan: Plan, column: Column) -> list[str]:
    """A blank needs no meaning on a row that has no time, or shows otherwise that it is running."""
    words = list(column.vocabulary)
    role = {"service_dates": "removed", "grouped": "to"}.get(plan.layout, "time")
    if "" not in words or (time := plan.roles.get(role)) is None or time.kind == "text":
        return words
    if time.kind == "date":
        ended = np.isfinite(time.dates.hours)
    else:
        ended = np.isfinite(time.numbers.values) & ~time.numbers.marked
    return words if ended[column.words == ""].any() else [word for word in words if word]


def _splits_a_narrow_table(plan: Plan, column: Column) -> bool:
    """Two codes beside the lives, and little else: no header is enough to pass over them."""
    is_coded = column.kind == "number" and set(column.vocabulary) <= {"0", "1", "2"}
    is_narrow = plan.layout == "lives" and len(plan.table.columns) <= 3
    return is_coded and is_narrow and kinds.is_two_valued(column) and column.meaning != "group"


def _trust(plan: Plan, column: Column) -> float:
    dated = plan.layout == "work_orders" and "failure_date" in plan.roles
    if plan.decided(*STATUS):
        return 2 * NAMED
    if column.meaning in ("status", *INVERTED):
        if set(column.senses.values()) == {"paperwork"}:
            return UNLIKELY
        if not dated or column.is_flag:
            return NAMED
        # An order's status is usually that of its paperwork.
        if "paperwork" in kinds.sure_senses(column):
            return UNLIKELY
        known = [w for w in column.senses if sure_sense(w) in ("failed", "running", "planned")]
        is_common = column.head.has(known).mean() > 0.02
        return NAMED if is_common and kinds.variety(column) <= kinds.MANY_VALUES else DOUBTFUL
    if column.meaning == "flag":
        return NAMED - 1
    unknown_flags = [other for other in having(plan, "unknown") if other.is_flag]
    if column in unknown_flags and len(unknown_flags) > MOST_FLAGS:
        return DOUBTFUL  # one of many features
    if column.meaning == "cause" and column.says(OF_FAILURES) and not column.is_flag:
        return UNLIKELY  # every type of failure is one
    if column.meaning in ("unknown", "cause"):
        if plan.layout == "service_dates" and not column.is_flag:
            return DOUBTFUL - CLEAR  # its blanks already say which units are running
        return DOUBTFUL if dated or plan.layout == "grouped" else 1.5
    names_survivors = plan.layout == "lives" and column.says(REMARKS)
    names_survivors = names_survivors and "running" in kinds.sure_senses(column)
    if _splits_a_narrow_table(plan, column) or names_survivors:
        return DOUBTFUL
    if dated and splits.may_be_a_kind(column):
        return DOUBTFUL
    if column.meaning == "kind" or (column.is_flag and column.meaning in ("other", "name", "out")):
        return DOUBTFUL
    return UNLIKELY


def _are_codes_from_zero(words: list[str]) -> bool:
    return len(words) <= MOST_CAUSES and set(words) == set(map(str, range(len(words))))


def _splits(plan: Plan, column: Column) -> Iterator[Split]:
    trust, words = _trust(plan, column), _words_in_use(plan, column)
    if column.is_flag and (len(words) > 1 or trust >= NAMED or column.meaning == "flag"):
        # Tools differ on whether 1 under "Censor" is a failure or a survivor.
        plain = column.meaning in ("status", "survived") and not column.says("indicator")
        is_named = trust >= NAMED or column.meaning == "flag"
        lead = NAMED if plain or plan.decided(*STATUS) else CLEAR if is_named else 1
        yield from splits.of_flags(
            column, words, trust, lead, inverted=_role(plan, column) == "running"
        )
    elif column.kind == "text" or trust >= NAMED or len(words) <= min(3, len(column.cells) / 3):
        yield from splits.of_words(column, words, trust)
    elif plan.layout == "lives" and trust > 0 and _are_codes_from_zero(words):
        yield Split([word for word in words if word != "0"], -1)  # the others number the causes


def _is_idle(column: Column, split: Split) -> bool:
    """An unlikely split that would leave a long log with hardly a failure is not worth offering."""
    failures = sum(column.vocabulary.get(word, 0) for word in split.failed)
    return split.points < 0 and failures < 3 and len(column.cells) > 100


def _for_given_values(plan: Plan, columns: list[Column]) -> Guess:
    """The user has listed values, so only their column is left to find."""
    name = "failed_if" if plan.options.failed_if is not None else "not_failed_if"
    wanted = words_for(getattr(plan.options, name))
    holding = [column for column in columns if wanted & set(column.vocabulary)]
    if not holding:
        where = f"column {plan.status.name!r}" if plan.status else "any status or cause column"
        raise DataError(f"None of {sorted(wanted)} is in {where}: check {name}.")
    column = max(
        holding, key=lambda c: (_trust(plan, c) >= NAMED, c.meaning == "cause", _trust(plan, c))
    )
    return Guess("", {"columns": {_role(plan, column): column.name}})


def _is_a_menu(column: Column) -> bool:
    """Long texts that come again and again were picked from a list, such as the kinds of work."""
    return kinds.rows_per_value(column) > 5 and "failed" in kinds.sure_senses(column)


def _candidates(plan: Plan) -> list[Column]:
    if plan.decided(*STATUS):
        return [plan.status] if plan.status else []
    return [
        column
        for column in plan.free
        if column.kind in ("text", "number") and column.meaning != "failures"
        if column.meaning != "cause" or column is cause_of(plan) or not plan.decided("cause")
        if not kinds.is_prose(column) or column.meaning in ("status", "kind") or _is_a_menu(column)
        if column.meaning == "status" or kinds.variety(column) <= kinds.MANY_VALUES
    ]


def status(plan: Plan) -> Iterator[Guess]:
    columns, cause = _candidates(plan), None if plan.status else cause_of(plan)
    if plan.options.failed_if is not None or plan.options.not_failed_if is not None:
        yield _for_given_values(plan, [*columns, cause] if cause else columns)
        return
    guesses = [
        _guess(plan, column, split)
        for column in columns
        if column is not cause or column.is_flag or kinds.has_only_statuses(column)
        for split in _splits(plan, column)
        if not _is_idle(column, split)
    ]
    by_cause = []
    if cause:
        found = splits.of_causes(
            cause, _words_in_use(plan, cause), of_machines=plan.layout in REPAIRABLE
        )
        by_cause = [_guess(plan, cause, s) for s in found if s.usual or not plan.decided(*STATUS)]
    yield from (*guesses, *by_cause, *unmarked(plan))
    if not any(guess.usual for guess in by_cause) and not (plan.status and guesses):
        usual = plan.layout not in ("lives", "service_dates") or all(g.points < 1 for g in guesses)
        yield Guess("Every row is a failure", {"columns": {"status": None}}, 0, usual)
