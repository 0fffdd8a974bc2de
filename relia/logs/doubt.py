"""Rival guesses at one thing about a log, and the rule for when to ask and when to stop.

A guess collects points from its headers and its values. Only differences matter.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from relia.logs.options import LABELS, Answer

CLEAR = 2  # with this lead, a guess is clearly the likeliest: go on with it, and ask
SURE = 4  # with this lead, do not ask
OFFERED = 7  # once there is a question, offer the guesses that trail by less
VARIANT = 1.5  # among the choices, each further variant of one idea counts for this much less


@dataclass(frozen=True)
class Guess:
    """`says` puts the `answer` in a planner's words.

    The `usual` guess takes the headers at their word. A program may rely on it, so it gives way
    only to a guess that is clearly likelier.
    """

    says: str
    answer: Answer
    points: float = 0
    usual: bool = False

    @property
    def layout(self) -> str:
        return self.answer.get("layout", "")

    @property
    def columns(self) -> set[str]:
        """Those that it gives a role. A label may serve as something else too, and is left out."""
        roles = self.answer.get("columns", {})
        return {name for role, name in roles.items() if name and role not in LABELS}

    @property
    def subject(self) -> str:
        """What its variants share: their sheet, or else their first column."""
        columns = filter(None, self.answer.get("columns", {}).values())
        return self.answer.get("sheet") or next(columns, "")


@dataclass(frozen=True)
class Doubt:
    """The guesses, the favourite first. Unless `may_go_on`, it is only a tie."""

    text: str
    guesses: tuple[Guess, ...]
    may_go_on: bool
    always_ask: bool = False  # even if there is but one choice
    spoils_the_fit: bool = False  # unless its last guess is taken
    column: str = ""  # whose unusable cells it is about

    @property
    def favourite(self) -> Guess:
        return self.guesses[0]

    @property
    def rivals(self) -> list[Guess]:
        """The guesses that are too close to the favourite to pass over in silence."""
        return [g for g in self.guesses[1:] if g.points > self.favourite.points - SURE]

    @property
    def tied(self) -> list[Guess]:
        return [g for g in self.guesses[1:] if g.points > self.favourite.points - CLEAR]

    @cached_property
    def offered(self) -> list[Guess]:
        return [g for g in self.guesses if g.points > self.favourite.points - OFFERED]

    @cached_property
    def close(self) -> list[Guess]:
        return [self.favourite, *self.rivals]

    @cached_property
    def in_turn(self) -> list[Guess]:
        """The close guesses and then the rest. Variants of one idea do not crowd out the others."""
        ideas = [(guess.layout, guess.subject) for guess in self.guesses]

        def worth(place: int) -> tuple[bool, float]:
            guess, variants_before = self.guesses[place], ideas[:place].count(ideas[place])
            return guess in self.close, guess.points - VARIANT * variants_before

        places = sorted(range(1, len(ideas)), key=worth, reverse=True)
        return [self.favourite, *(self.guesses[place] for place in places)]

    @cached_property
    def last_resorts(self) -> list[Guess]:
        """Whatever their points: that no column has the role; and in a tie, each layout's best."""
        if not self.favourite.layout:
            return [guess for guess in self.guesses if not guess.subject]
        best = {guess.layout: guess for guess in reversed(self.guesses)}
        return [] if self.may_go_on else list(best.values())


def weigh(text: str, guesses: Iterable[Guess]) -> Doubt:
    ranked = sorted(guesses, key=lambda guess: -guess.points)
    most = ranked[0].points
    tied = [guess for guess in ranked if guess.points > most - CLEAR]
    usual = [guess for guess in tied if guess.usual]
    favourite = (usual or tied)[0]
    others = [guess for guess in ranked if guess is not favourite]
    return Doubt(text, (favourite, *others), may_go_on=len(usual or tied) == 1)
