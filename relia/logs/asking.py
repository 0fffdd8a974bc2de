"""Which questions to ask about a log, and whether to go on without their answers."""

from dataclasses import replace

from relia.logs.attempt import Attempt, attempt
from relia.logs.choices import Asked, asked_about
from relia.logs.doubt import Doubt
from relia.logs.options import Options
from relia.logs.questions import Question
from relia.logs.sheets import Sheets
from relia.logs.which_sheet import are_alike, sheets_in_full, which_sheet

MOST_ASSUMED, MOST_WIDE_OPEN = 3, 2  # questions; and those with three choices or more
LONG_ROUND = 12  # choices, in all


def _is_apart(fault: Doubt, shape: Doubt) -> bool:
    """Whether bad rows get a question of their own, though the shape is in question. Its answer
    must not spoil another layout, to which a blank date may mean a survivor."""
    others = [guess for guess in shape.rivals if guess.layout != shape.favourite.layout]
    is_shared = any(fault.column in guess.columns for guess in others)
    return len(fault.guesses) > 1 and shape.may_go_on and not is_shared


def _about_the_plan(sheets: Sheets, options: Options, main: Attempt) -> list[Asked]:
    """The shape comes first, as the rest is about its favourite."""
    if main.shape is None:
        found = (asked_about(sheets, options, doubt, main) for doubt in main.doubts)
        return [asked for asked in found if asked]
    # One shape's bad rows mean nothing to another, so each choice of shape settles its own.
    open_faults = tuple(fault for fault in main.faults if _is_apart(fault, main.shape))
    shape = asked_about(sheets, options, main.shape, replace(main, faults=open_faults))
    faults = open_faults if shape else main.faults
    in_shape = options.answered(main.shape.favourite.answer)
    rest = []
    for doubt in (*main.doubts, *faults):
        given = in_shape if doubt in (*main.details, *faults) else options
        if doubt is not main.shape and (asked := asked_about(sheets, given, doubt, main)):
            rest.append(asked)
    return [shape, *rest] if shape else rest


def _are_too_many(some: list[Asked], most: int) -> bool:
    """Any number may be assumed if all of them take the headers at their word."""
    return len(some) > most and not all(asked.doubt.favourite.usual for asked in some)


def _is_likely(round_: list[Asked], *, was_answered: bool) -> bool:
    """Each favourite must be clear; and of many, one is too often wrong."""
    if not all(asked.may_go_on for asked in round_):
        return False
    wide_open = [asked for asked in round_ if len(asked.question.choices) > 2]
    too_many = _are_too_many(round_, MOST_ASSUMED) or _are_too_many(wide_open, MOST_WIDE_OPEN)
    return was_answered or not too_many


def _pressing(round_: list[Asked], main: Attempt) -> list[Asked]:
    """While the columns are in doubt, a long round leaves out the slips that stop nothing. They
    may be slips only in a column that is the wrong one, and a report will open with the others."""
    slips = [d for d in (*main.oddities, *main.faults) if d.may_go_on and not d.spoils_the_fit]
    rest = [asked for asked in round_ if asked.doubt not in slips]
    is_long = sum(len(asked.question.choices) for asked in round_) > LONG_ROUND
    return rest if is_long and not all(asked.may_go_on for asked in rest) else round_


def ask(sheets: Sheets, options: Options) -> tuple[Attempt, tuple[Question, ...], bool]:
    """The likeliest reading, the questions about it, and whether it is likely enough to go on."""
    which = which_sheet(sheets, options) if len(sheets.grids) > 1 and not options.sheet else None
    on_sheet = options.answered(which.favourite.answer) if which else options
    main = attempt(sheets, on_sheet, to_ask=True)
    if which and not which.may_go_on and not are_alike(sheets, which):
        in_full = sheets_in_full(sheets, options, which)
        if sheet := asked_about(sheets, options, in_full, replace(main, faults=())):
            return main, (sheet.question,), False
    sheet = asked_about(sheets, options, which, main) if which else None
    round_ = [*([sheet] if sheet else []), *_about_the_plan(sheets, on_sheet, main)]
    go_on = _is_likely(round_, was_answered=bool(options.columns or options.sheet))
    go_on = go_on and all(fault.may_go_on for fault in main.faults)
    if not go_on:
        round_ = _pressing(round_, main)
    return main, tuple(asked.question for asked in round_), go_on
