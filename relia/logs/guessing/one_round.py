"""Putting the doubts about a plan so that the user can answer them all at once."""

from dataclasses import replace
from itertools import product

from relia.logs.doubt import Doubt, Guess
from relia.logs.guessing.guess import MOST_OF_A_LAYOUT, STATUS, settle_details
from relia.logs.options import joined
from relia.logs.plan import Plan


def _in_full(plan: Plan, shape: Guess, asked: list[Doubt]) -> list[Guess]:
    """A shape with each way of settling those of its details that no other question will."""
    offered = [guess.answer for doubt in asked for guess in doubt.offered]
    doubts = [
        doubt
        for doubt in settle_details(plan.answered(shape.answer))[1]
        if doubt.rivals and any(guess.answer not in offered for guess in doubt.close)
    ]
    readings: list[Guess] = []
    for picks in product(*(doubt.close[:MOST_OF_A_LAYOUT] for doubt in doubts)):
        says, answer, points = shape.says, shape.answer, shape.points
        for doubt, pick in zip(doubts, picks, strict=True):
            answer = joined(answer, pick.answer)
            points += min(pick.points - doubt.favourite.points, 0) / 2
            if pick.columns:
                says += f"; {pick.says[0].lower()}{pick.says[1:]}"
        reading = Guess(says, answer, points)
        named_once = sum(len(guess.columns) for guess in (shape, *picks))
        if not readings or named_once == len(reading.columns):
            readings.append(reading)
    return readings


def in_one_round(plan: Plan, shape: Doubt, details: list[Doubt]) -> list[Doubt]:
    """The doubts, put so that one answer to each settles the log whichever shape is right.

    The details of the favourite are asked about one by one. Every other shape is offered in full.
    Where layouts tie there is no favourite, and only the status, which they share, stands apart.
    """
    if not shape.rivals:
        return [shape, *details]
    tied = {guess.layout for guess in (shape.favourite, *shape.tied)}
    if len(tied) > 1 and not shape.may_go_on:
        details = [doubt for doubt in details if doubt.text == STATUS.question]
    asked = [doubt for doubt in details if doubt.rivals]
    favourite, *others = [full for guess in shape.close for full in _in_full(plan, guess, asked)]
    remote = [guess for guess in shape.guesses if guess not in shape.close]
    rivals = sorted([*others, *remote], key=lambda guess: -guess.points)
    return [replace(shape, guesses=(favourite, *rivals)), *details]
