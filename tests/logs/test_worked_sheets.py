"""Sheets that hold more than their data. All are made up, and the figures worked out by hand."""

import math

import pytest

LIVES = [310, 520, 640, 900, 1150, 1400, 1900, 2600]


def working(place, life):
    return f"{life},{(place + 0.7) / 8.4:.4f},{math.log(life):.4f}"


ROWS = [working(place, life) for place, life in enumerate(LIVES)]


def test_ranks_and_logarithms_are_no_lives(ask):
    log, questions = ask("|".join(["Koza,Vebi,Dupa", *ROWS]))
    assert log["time"].tolist() == LIVES
    assert not any("Vebi" in c.means or "Dupa" in c.means for q in questions for c in q.choices)


def test_results_beside_the_table_are_left_with_a_note(read):
    beside = [",,Shape,1.52", ",,Scale,1310", *[""] * 6]
    rows = [row + more for row, more in zip(ROWS, beside, strict=True)]
    log = read("|".join(["Life (h),F(t),ln(t)", *rows]))
    assert log["time"].tolist() == LIVES
    assert any("right of the table" in note for note in log.attrs["reading"].notes)


def test_a_status_beyond_an_empty_column_is_no_result(ask):
    rows = [f"{life},,{'S' if life > 1500 else 'F'},{life // 7}" for life in LIVES]
    assert ask("|".join(["Life (h),,Status,Cost", *rows]))[0]["failed"].sum() == 6


def test_results_below_the_table_are_no_lives(ask, choices):
    rows = [f"{place + 1},{life}" for place, life in enumerate(LIVES)]
    text = "|".join(["No,Life (h)", *rows, ",", "Beta,1.52", "Eta,1310"])
    log, questions = ask(text)
    assert log["time"].tolist() == LIVES
    (as_data,) = choices(questions, "They are data")
    assert len(ask(text, **as_data.options)[0]) == 10


def test_a_second_batch_after_an_empty_row_is_data(read):
    rows = [f"B{place},{life}" for place, life in enumerate(LIVES)]
    assert len(read("|".join(["Unit,Life (h)", *rows[:6], ",", *rows[6:]]))) == 8


def test_a_table_that_runs_across(read):
    rows = [["Unit", *range(1, 9)], ["Life (h)", *LIVES], ["Status", *"FFSFFFSF"]]
    log = read("|".join(["Eight pumps", *(",".join(map(str, row)) for row in rows)]))
    assert (log["time"].tolist(), log["failed"].sum()) == (LIVES, 6)


def test_groups_side_by_side_with_their_statuses(read):
    log = read("TimeOld,CensOld,TimeNew,CensNew|27,F,104,C|48,C,66,F|46,F,,")
    assert log["time"].tolist() == [27, 48, 46, 104, 66]
    assert log["failed"].tolist() == [True, False, True, False, True]


def test_an_entry_age_with_its_own_status_is_no_group(read):
    text = "Hours,Status,Truncation hours,Truncation status|50,Failed,9,Left|70,Right,8,Left"
    assert read(text)["entry"].tolist() == [9, 8]


@pytest.mark.parametrize("left", [(47, 38, 33, 31), (50, 47, 38, 33)], ids=["after", "before"])
def test_a_tally_of_the_units_left_needs_no_header(read, left):
    rows = map("{},{},{}".format, ("0-1", "1-2", "2-3", "3-4"), (3, 9, 5, 2), left)
    log = read("|".join(["Years,Failures,Koza", *rows]))
    assert log.groupby("failed")["count"].sum().to_dict() == {True: 19, False: 31}


def test_a_kaplan_meier_table_may_have_exact_ages(ask, choices):
    text = "time,n.risk,n.event,n.censor|10,20,1,0|30,19,2,3|45,14,1,2|70,11,4,7"
    exact, *_ = choices(ask(text)[1], "lives in 'time'")
    log, _ = ask(text, **exact.options)
    assert log["time"] @ log["count"] == 10 * 1 + 30 * 5 + 45 * 3 + 70 * 11


TIERS = [
    "Machine,Stopped,,Restored,,Cause",
    ",Date,Time,Date,Time,",
    "P1,2024-01-13,08:00,2024-01-13,10:30,Seal",
    "P1,2024-01-20,22:00,2024-01-21,01:00,Belt",
]


def test_a_header_in_two_tiers(read):
    assert read("|".join(TIERS))["downtime"].dropna().tolist() == [2.5, 3]


def test_a_column_may_be_named_by_its_lower_tier(read):
    log = read("Unit,Test,,Note|,Hours,Load,|A,310,5,new|B,520,6,new", columns={"time": "Hours"})
    assert log["time"].tolist() == [310, 520]


def test_a_row_that_numbers_the_columns_is_no_life(read):
    log = read("Unit,Life (h),Cost,Comment|1,2,3,4|7,310,40,new|8,520,45,new")
    assert log["time"].tolist() == [310, 520]


@pytest.mark.parametrize("mark", "#%")
def test_the_commas_of_a_comment_divide_nothing(read, mark):
    log = read(f"{mark} bench test, rig 2, in hours|hours  failed|  310   1|  520   0|  640   1")
    assert log["failed"].tolist() == [True, False, True]


def test_names_and_values_above_a_wider_table(read):
    preamble = "Lot,K4471|Test,Constant voltage|Max time (s),10000|"
    log = read(f"{preamble}|Site,Volts,Area,Time (s)|" + "|".join(f"1,4.2,10,{t}" for t in LIVES))
    assert log["time"].tolist() == LIVES


def test_a_row_of_units_says_which_numbers_are_no_lives(read):
    log = read("Koza;Vebi;Number of cycles|[kN];[Hz];[-]|24;15;228750|26;15;131701|28;12;90200")
    assert log["time"].tolist() == [228750, 131701, 90200]


def test_a_last_column_of_remarks_needs_no_name(ask, choices):
    _, questions = ask("Unit;Cycles|P1;3079|P2;4000;run-out|P3;1008|P4;2210")
    assert choices(questions, "3 failures, 1 running")
