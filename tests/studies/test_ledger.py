"""The verdicts follow the rules in docs/papers.md; each case is worked by hand."""

import pandas as pd
import pytest

from relia import DataError
from relia.studies import cross_check, exercises, ledger


@pytest.mark.parametrize(
    ("printed", "computed", "expected"),
    [
        ("4.67", 4.6749, "matches"),
        ("9.991e-5", 9.9913e-5, "matches"),
        ("0", 0.0, "matches"),
        ("13126", 13135, "rounding"),  # within 0.1 %
        ("13126", 13140, "differs"),
        ("68", 67.2, "rounding"),  # within 2 % and one digit
        ("68", 66.9, "differs"),
        ("0.0005", 0.00044, "differs"),  # one digit, but 12 %
        ("0.410", 0.413, "differs"),  # a trailing zero is a digit
        ("-0.06212", 0.06212, "differs"),
        ("1.0", float("nan"), "differs"),
    ],
)
def test_verdict(printed, computed, expected):
    assert ledger.verdict(printed, computed) == expected


@pytest.mark.parametrize(
    ("computed", "notes", "fault"),
    [
        (2.0, [], "no explanation"),
        (None, [], "nobody computed it"),
        (1.0, [("T", "x", "differs", "Why.")], "is now 'matches'"),
        (1.0, [("T", "x", "not checkable", "Why.")], "is now 'matches'"),
        (None, [("T", "x", "differs", "Why.")], "is now 'not computed'"),
        (2.0, [("T", "x", "differs", " ")], "a note needs"),
        (2.0, [("T", "x", "matches", "Trust me.")], "a note needs"),
        (1.0, [("T", "y", "differs", "Why.")], "a note needs"),
    ],
)
def test_a_ledger_that_does_not_close(computed, notes, fault):
    published = pd.DataFrame({"where": ["T"], "quantity": ["x"], "printed": ["1.0"]})
    notes = pd.DataFrame(notes, columns=["where", "quantity", "verdict", "note"])
    with pytest.raises(DataError, match=fault):
        ledger.settle(ledger.judge(published, {("T", "x"): computed}), notes)


def test_a_cross_check_can_fail():
    with pytest.raises(AssertionError, match="lifelines fails"):
        cross_check("lifelines", {"shape": (1.0, 1.002)})


@pytest.mark.parametrize("sealed", [False, True])
@pytest.mark.parametrize(
    ("answer", "reply"),
    [
        (1175.04, "Correct"),
        (1170, "Correct"),
        (2410, "B90"),
        (1250, "Solve"),
        (None, "not answered"),
    ],
)
def test_answers_get_their_hints_in_both_editions(sealed, answer, reply):
    answers = pd.DataFrame(
        {"exercise": "1", "value": ["", "1175", "2414"], "hint": ["Solve", "", "B90"]}
    )
    if sealed:
        answers["value"] = answers["value"].map(exercises.seal)
    assert reply in exercises.respond(answers, 1, answer)
