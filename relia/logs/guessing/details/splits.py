"""The ways to split one column's values into failures and the rest, each with its points.

A column's `trust` is how likely its header makes it the status, beside 0 for having no status.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from relia.logs.columns.column import Column
from relia.logs.doubt import CLEAR, SURE
from relia.logs.guessing.hints import NAMED
from relia.logs.reading import listed
from relia.logs.words.glossary import english, is_english
from relia.logs.words.headers import meaning_of, words_of
from relia.logs.words.statuses import (
    Sense,
    is_chore,
    is_lost_production,
    is_operational,
    is_technical,
    names_a_fault,
    sense,
    sure_sense,
)

COMMON_REASONS, MOST_REASONS = 12, 300  # with more, each is in somebody's own words
OF_FAILURES = "root|fail|breakdown|fault"  # in a header
NO_FAILURE = ("running", "planned")
DOUBTFUL, UNLIKELY = -2, -8  # the trust in a header that hardly suits, and in one that does not


@dataclass(frozen=True)
class Split:
    failed: Sequence[str]
    points: float
    usual: bool = False


def as_written(column: Column, words: Collection[str]) -> tuple[list[str], str]:
    """The words as the file has them: for an option, and for a sentence."""
    values = [column.spellings[word] if word else "" for word in words]
    return values, listed([repr(value) if value else "a blank" for value in values], 4)


def may_be_a_kind(column: Column) -> bool:
    """Whether it could give the kind of order. The type of something unknown could."""
    of_what = words_of(column.name).replace("type", "")
    is_some_type = column.meaning == "group" and column.says(r"\btype\b")
    return column.meaning == "kind" or (is_some_type and meaning_of(of_what, "text") == "unknown")


def of_flags(
    column: Column, words: list[str], trust: float, lead: float, *, inverted: bool
) -> Iterator[Split]:
    """Yes means failed, or if `inverted` still running, by a `lead` over the other way round."""
    yes, no = ([w for w in words if column.senses.get(w) == side] for side in ("yes", "no"))
    blank = [""] if "" in words else []
    if blank and not (yes and no):  # a mark in some rows, and nothing in the others
        yes, no, blank = yes or blank, no or blank, []
    failed, running = (no, yes) if inverted else (yes, no)
    if not failed and lead <= CLEAR:  # nobody keeps a log of failures with none in it
        failed, running = running, failed
    yield Split(failed, trust, usual=trust >= NAMED and not blank)
    yield Split(running, trust - lead)
    if blank:
        yield Split([*failed, *blank], trust - 1)


def _some_of(words: list[str]) -> list[tuple[str, ...]]:
    """The likeliest ways to pick among words that we do not know, given the commonest first."""
    common = words[:3]
    each = [(word,) for word in common]
    all_but_one = [tuple(w for w in words if w != out) for out in [*words[-1:], *reversed(common)]]
    picks = dict.fromkeys([*each, *all_but_one, *combinations(common, 2)])
    return [pick for pick in picks if 0 < len(pick) < len(words) and pick != ("",)]


def _senses(column: Column, words: list[str], trust: float) -> dict[str, Sense]:
    """Words such as "left" and "F" are statuses only under such a header, or among their like."""
    senses = {word: column.senses.get(word, sense(word)) for word in words}
    if (
        len(words) == 2
        and english(words[0]) == english(words[1])
        and not any(map(is_english, words))
    ):
        return dict.fromkeys(words, "")  # one stem, of which the other may be the negative
    if column.meaning in ("censor", "survived") and {"left", "right", "interval"} & set(words):
        # Beside kinds of censoring, "none" is a failure at a known time.
        senses |= {word: "failed" for word in words if word in ("none", "no")}
    all_statuses = set(senses.values()) <= {"failed", *NO_FAILURE}
    if all_statuses and any(said == "failed" and word != "left" for word, said in senses.items()):
        return senses
    marks = [word for word in words if word]
    if marks and {senses[word] for word in marks} == {"running"} and any(map(sure_sense, marks)):
        return senses
    if trust >= NAMED:
        return {word: "" if word.isdigit() else said for word, said in senses.items()}
    return {word: sure_sense(word) for word in words}


def _is_telling(column: Column, senses: dict[str, Sense]) -> bool:
    """One word that we know, among many that we do not, may be there by chance."""
    known = [word for word, said in senses.items() if said in ("failed", *NO_FAILURE)]
    known = [word for word in known if word != "none"]  # as under "Part changed"
    share = sum(column.vocabulary[word] for word in known) / len(column.cells)
    few_others = len(senses) - len(known) < 4 and bool(set(senses.values()) & set(NO_FAILURE))
    return bool(known) and (share > (0.02 if column.meaning == "kind" else 0.3) or few_others)


def _has_both_kinds_of_work(senses: dict[str, Sense]) -> bool:
    """A short list with both "Corrective" and "Preventive" was made to tell the two apart."""
    return {"failed", "planned"} <= set(senses.values()) and len(senses) <= COMMON_REASONS


def of_words(column: Column, words: list[str], trust: float) -> Iterator[Split]:
    senses = _senses(column, words, trust)
    failed = [word for word in words if senses[word] in ("failed", "yes")]
    unfailed = [word for word in words if senses[word] in (*NO_FAILURE, "routine", "no")]
    unknown = [word for word in words if word not in (*failed, *unfailed)]
    repairs = [word for word in failed if english(word) == "repair"]
    if repairs and len(failed) > len(repairs):  # then a repair's row only ends a failure's
        failed, unknown = [word for word in failed if word not in repairs], [*unknown, *repairs]
    if not failed and not unfailed:
        yield from _of_codes(column, words, trust) if trust > UNLIKELY else ()
    elif unknown:
        spelt_out = any(senses[word] == "planned" and len(word) > 4 for word in unfailed)
        if trust <= UNLIKELY and not (failed or spelt_out or "running" in senses.values()):
            return  # such as the shift "PM"
        is_telling = trust >= NAMED or (trust > UNLIKELY and _is_telling(column, senses))
        points = max(trust, CLEAR + 0.5) if is_telling else DOUBTFUL
        if (trust > UNLIKELY or spelt_out) and _has_both_kinds_of_work(senses):
            points = max(points, NAMED - 1)
        faults = list(filter(names_a_fault, unknown))
        yield Split([*failed, *faults] if failed else unknown, points)
        if failed:
            # Beside "CM", other orders are likely planned; beside F and S, others may be either.
            lag = 1 if unfailed and (trust >= NAMED or not is_telling) else CLEAR
            lag = -CLEAR if column.meaning == "cause" and column.says(OF_FAILURES) else lag
            yield Split([*failed, *unknown], points - lag)
        if faults:
            yield Split(failed or faults, points - CLEAR)
        for pick in _some_of(unknown):
            yield Split([*failed, *pick], points - 2.5)
    elif trust >= NAMED:
        yield Split(failed, trust + 1, usual=True)
    elif failed:
        is_unsure = len(words) == 1 and column.meaning != "kind"
        points = 1 if is_unsure else 3 if trust <= UNLIKELY else NAMED
        yield Split(failed, points, usual=True)


def _of_codes(column: Column, words: list[str], trust: float) -> Iterator[Split]:
    """None of the words is known. The fewer they are, the likelier they are to be statuses."""
    if trust >= NAMED - 1:
        points = 4.0
    elif len(words) == 2:
        points = -1 if trust > 0 else trust - 0.5
    elif may_be_a_kind(column):
        points = -1.5
    elif len(words) == 3:
        points = min(trust - 1, -3)
    else:
        points = -5
    faults = list(filter(names_a_fault, words))
    if 0 < len(faults) < len(words):
        yield Split(faults, max(points, -1.5))
    if any(map(is_operational, words)) and (technical := list(filter(is_technical, words))):
        yield Split(technical, max(points, 1))
    if len(words) > COMMON_REASONS and points < 0:
        return  # names or remarks, of which no few are likelier than the rest
    for pick in _some_of(words):
        zero_is_running = set(words) - set(pick) == {"0"}
        yield Split(pick, points + (2 if zero_is_running else 0))


def of_causes(column: Column, words: list[str], *, of_machines: bool) -> Iterator[Split]:
    """Every row is a failure unless its cause says otherwise, as a reason for a stop often does."""
    senses = {word: sure_sense(word) for word in words}
    chores = [word for word in words if senses[word] == "routine" and is_chore(word)]
    if column.says(OF_FAILURES) or not of_machines:  # there, "Lubrication" is poor oiling
        senses.update(dict.fromkeys(chores, ""))
    said = set(senses.values())

    def all_but(*others: str) -> list[str]:
        return [word for word in words if senses[word] not in (*NO_FAILURE, *others)]

    if said & set(NO_FAILURE):
        yield Split(all_but(), 0, usual=True)
        yield Split(words, -SURE)
    if len(words) > MOST_REASONS:
        return
    # "End" may name a part, so this needs the rows to lie where end rows would.
    if unsure := [word for word in words if sense(word) == "running" and not senses[word]]:
        yield Split([word for word in all_but() if word not in unsure], -SURE - 0.5)
    if "routine" in said:
        # "Inspection" is no failure, but "Inspection hatch broken" may be.
        is_plain = all(len(w.split()) <= 2 for w in words if senses[w] == "routine")
        only_chores = all(word in chores for word in words if senses[word] == "routine")
        is_plain = is_plain and not (only_chores and column.says("cause"))
        yield Split(all_but("routine"), CLEAR + 0.5 if is_plain and "upkeep" not in said else 0.5)
    if "upkeep" in said:
        # Beside "Repair", "Maintenance" is planned; beside "Electrical" it may be a trade.
        yield Split(all_but("routine", "upkeep"), 3 if "failed" in said else -1)
    # A common reason that is only "Breakdown" sets itself apart from the others.
    if "failed" in [senses[word] for word in words[:COMMON_REASONS]]:
        yield Split([word for word in words if senses[word] == "failed"], 0)
    if said & {"routine", "upkeep"} and (technical := list(filter(is_technical, words))):
        # Where even a lunch is logged, a reason that names no fault is seldom one.
        idle = [column.vocabulary[word] for word in filter(is_lost_production, words)]
        logs_every_stop = of_machines and len(idle) > 1 and sum(idle) > 0.1 * len(column.cells)
        yield Split(technical, SURE + 0.5 if logs_every_stop else 0)
        if logs_every_stop:  # close enough to be asked about
            yield Split(all_but("routine"), CLEAR)
    elif 0 < len(faults := list(filter(names_a_fault, words))) < len(words):
        yield Split(faults, -SURE)  # too remote to raise a question, but a choice if there is one
    for nothing in ("0", "none") if of_machines else ("0", ""):
        if nothing in words and len(words) > 1:
            toggled = set(all_but()) ^ {nothing}
            yield Split([word for word in words if word in toggled], -1)
