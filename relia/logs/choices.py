"""A doubt as a question. Each guess is tried, so that a choice can say what follows from it."""

from dataclasses import dataclass, replace

from relia.display import plural
from relia.logs.attempt import Attempt, attempt
from relia.logs.consequences import consequences, fingerprint
from relia.logs.doubt import Doubt, Guess
from relia.logs.layouts.build import Outcome
from relia.logs.options import Options, joined
from relia.logs.questions import Choice, Question
from relia.logs.sheets import Sheets

MOST_LOST = 0.3  # a rival that leaves a larger share of the rows unusable is not offered
MOST_CHOICES, MOST_WITH_REMOTE, MOST_WITH_LAST_RESORTS = 8, 5, 12


@dataclass(frozen=True)
class Asked:
    """A doubt that proved worth a question. `may_go_on` allows for ties that came to nothing."""

    doubt: Doubt
    question: Question
    may_go_on: bool


def _choice(guess: Guess, tried: Attempt, outcome: Outcome, main: Attempt) -> Choice:
    """A choice also settles any bad rows that only it runs into."""
    known = [fault.favourite.answer for fault in main.faults]
    own = [f.favourite.answer for f in tried.faults if f.favourite.answer not in known]
    answer, means = guess.answer, f"{guess.says}: {consequences(outcome)}"
    for more in own:
        answer = joined(answer, more)
    if own and not outcome.fields.kept.all():
        means += f", leaving out {plural((~outcome.fields.kept).sum(), 'unusable row')}"
    return Choice(f"{means}. {outcome.faults[0]}" if own else f"{means}.", answer)


def _tried(sheets: Sheets, options: Options, guess: Guess, main: Attempt) -> tuple[Guess, Attempt]:
    """A rival's lives of 0 would leave it with no fit, and no other question is about them."""
    tried = attempt(sheets, options.answered(guess.answer))
    spoilers = [doubt for doubt in tried.oddities if doubt.spoils_the_fit]
    if not (spoilers and guess.layout) or spoilers[0].text in [d.text for d in main.oddities]:
        return guess, tried
    answer = joined(guess.answer, spoilers[0].guesses[-1].answer)
    guess = replace(guess, says=f"{guess.says}; failures at 0 are left out", answer=answer)
    return guess, attempt(sheets, options.answered(answer))


def _room_for(guess: Guess, doubt: Doubt) -> int:
    """How many choices there may be before this guess is one too many."""
    if guess in doubt.last_resorts:
        return MOST_WITH_LAST_RESORTS
    if guess in doubt.close:
        return MOST_CHOICES
    return MOST_WITH_REMOTE if guess in doubt.offered else 0


def asked_about(sheets: Sheets, options: Options, doubt: Doubt, main: Attempt) -> Asked | None:
    """None unless the doubt could change the answer. If `main` failed, any way on is offered."""
    urgent = doubt.always_ask or (main.error is not None and len(doubt.offered) > 1)
    if not (doubt.rivals or urgent):
        return None
    choices: dict[object, Choice] = {}
    is_tied = False
    for guess in doubt.in_turn:
        if guess not in doubt.close and len(choices) < 2 and not urgent:
            return None  # every close guess comes to the same
        if len(choices) >= _room_for(guess, doubt):
            continue
        in_full, tried = _tried(sheets, options, guess, main)
        if tried.outcome is None:
            continue
        choice = _choice(in_full, tried, tried.outcome, main)
        if guess is doubt.favourite:
            choice = replace(choice, assumed=True)
        elif choice.options != in_full.answer and (~tried.outcome.fields.kept).mean() > MOST_LOST:
            continue
        if choices.setdefault(fingerprint(tried.outcome), choice) is choice:
            is_tied = is_tied or guess in doubt.tied
    if len(choices) < (1 if urgent else 2):
        return None
    # A tie does not matter if it is between guesses that come to the same.
    may_go_on = doubt.may_go_on or bool(doubt.tied and not is_tied and not urgent)
    return Asked(doubt, Question(doubt.text, tuple(choices.values())), may_go_on)
