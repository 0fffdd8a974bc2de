"""Plain logs that only look as if they had some special form. All are made up, and the figures
worked out by hand."""

import pytest

DAYS = ["2024-01-05", "2024-01-23", "2024-02-12", "2024-02-27"]
DAYS += ["2024-03-15", "2024-04-03", "2024-04-17", "2024-05-03"]


def beside_days(header, values):
    return "|".join([header, *(f"P1,{day},{v}" for day, v in zip(DAYS, values, strict=False))])


@pytest.mark.parametrize(
    "text, options, failures, hours",
    [
        ("# Unit,Hours|1,310|2,520|3,640|4,1150", {}, 4, 2620),
        ("% load   Hours   Status|80       310     F|90       520     S", {"header": 1}, 1, 830),
        ("Cycles to failure|1250000000|1730000000|1410000000", {}, 3, 4.39e9),
        ("No,Time to failure|1,0.14|2,0.24|3,0.41|4,0.6|5,0.95", {}, 5, 2.34),
        ("Revolutions|1250000000|1730000000|1410000000", {}, 3, 4.39e9),
        ("i,t(i)|1,31.5|2,52.2|3,64.1|4,90.7|5,115.3", {}, 5, 353.8),
        ("Unit,Life (h),Weight|A,310,1|B,520,1|C,640,2", {}, 3, 1470),
        ("Unit,Hours|A,310|B,520,S|C,640|D,900,suspended|E,1000", {}, 3, 3370),
        ("Unit,Hours at 60 mph|A,310|B,520|C,640", {}, 3, 1470),
        ("Unit,Hours,Rejects|A,310,12|B,520,9|C,640,30", {}, 3, 1470),
        ("Unit,Life (h),Weight|A,310,1|B,520,5|C,640,1", {}, 3, 1470),
        ("Hours,Qty at 80% load|100,2|200,5|300,9|400,4", {}, 20, 5500),
        ("A,B,C,D|1,2,3,4|5,6,8,9|7,9,12,15", {"layout": "wide", "header": 1}, 12, 81),
        ("Unit,Hours|1,10|2,20|3,30|4,40|5,50|,|6A,60|Total,210", {"totals": True}, 6, 210),
        (
            beside_days("Unit,Test date,Life", [120, 245, 730, 815, 1020, 940, 1130, 1350]),
            {},
            8,
            6350,
        ),
    ],
)
def test_lives(ask, text, options, failures, hours):
    log, _ = ask(text, **options)
    assert log["count"][log["failed"]].sum() == failures
    assert log["time"] @ log["count"] == pytest.approx(hours)


LONG_REPAIRS = [8.5, 12.25, 4, 16.5, 9.2, 10.1, 7.3, 14.4]


@pytest.mark.parametrize(
    "text, hours_down",
    [
        ("Cost log,,,Rev B|" + beside_days("Machine,Date,Downtime (h)", [1, 2, 3, 4]), 10),
        (
            beside_days(
                "Machine,Date,Downtime,Cost", [f"{n / 10},{40 * n}" for n in (2, 5, 10, 7, 1)]
            ),
            2.5,
        ),
        (beside_days("Machine,Date,Hours down", LONG_REPAIRS), 82.25),
        (beside_days("Machine,Date,Time down", [f"{h}:30" for h in range(7, 15)]), 88),
        (
            "Failure date,Restored|31 Mar 2024 00:00 GMT+1,31 Mar 2024 06:00 GMT+2|"
            "23 Apr 2024 08:00 GMT+2,23 Apr 2024 12:00 GMT+2",
            9,
        ),
        ("TBF(i),TTR(i)|120,2.5|45,1.5|210,4|88,3", 11),
        (beside_days("Machine,Date,Repair time (h)", LONG_REPAIRS), 82.25),
        (beside_days("Machine,Date,Time to repair", [f"{h}:30" for h in range(7, 15)]), 88),
        (beside_days("Machine,Date,Downtime (h),Travel (h)", ["4,1", "6,2.5", "3,0.5"]), 13),
        (beside_days("Machine,Date,Downtime reason,Duration (h)", ["1 Seal,2", "2 Belt,3"]), 5),
        (
            "Failure date,Restored|2024-01-05 9:00a,2024-01-05 11:00a|"
            "2024-02-15 1:00a,2024-02-15 4:00p",
            17,
        ),
    ],
)
def test_downtimes(read, text, hours_down):
    assert read(text)["downtime"].sum() == pytest.approx(hours_down)


def test_an_unknown_word_beside_a_time_may_say_afternoon(ask):
    assert ask("Failure date|05/01/2024 9:00 SA|15/02/2024 4:00 CH|19/03/2024 2:00 CH")[0] is None


def test_named_columns_beyond_an_empty_one_are_data(read):
    rows = ["P1,2024-01-01,,seal,2024-01-11", "P2,2024-01-06,,,", "P3,2024-01-09,,,"]
    log = read("|".join(["Unit,Installed,,Failure mode,Removed", *rows]), time_unit="days")
    assert log["time"].tolist() == [10, 5, 2]


def test_survivors_below_an_empty_row_are_data(ask):
    text = "Unit,Hours,Status|1,310,F|2,520,F|3,640,F|4,900,F|5,950,F|,,|Spare,2500,S"
    assert (~ask(text)[0]["failed"]).sum() == 1


def test_the_first_of_january_in_many_years_keeps_its_year_last(read):
    rows = [f"P{year},01/01/{year:02},14/06/22" for year in range(3, 15)]
    log = read("|".join(["Unit,Installed,Removed", *rows]), time_unit="years")
    assert log["time"].max() == pytest.approx(19.45, abs=0.01)


@pytest.mark.parametrize("header", ["Last inspection", "Current warranty end", "Survey date"])
def test_another_date_in_a_register_is_not_assumed_to_end_the_log(ask, header):
    rows = ["P1,2024-01-01,,2024-01-05", "P2,2024-01-01,2024-01-21,2024-01-05"]
    log, _ = ask("|".join([f"Unit,Installed,Removed,{header}", *rows]), time_unit="days")
    assert log["time"].tolist() == [20, 20]


def test_inspections_that_pass_and_fail_in_turn_give_no_downtime(ask):
    log, _ = ask(beside_days("Machine,Date,Result", ["OK", "Failed"] * 4))
    assert log["downtime"].isna().all()


def test_a_title_above_row_labels_is_no_tier(read):
    log = read("Site,North,|,Hours,Status|A,310,F|B,520,F|C,640,S|D,900,F")
    assert log.attrs["reading"].columns["Hours"] == "time"


def test_wear_from_0_to_1_is_no_rank(ask, choices):
    times = "Hours,0,100,200,300,400,500,600,700"
    text = f"{times}|R1,0,0.1,0.2,0.35,0.4,0.5,0.62,0.7|R2,0,0.12,0.22,0.3,0.45,0.55,0.6,0.75"
    log, questions = ask(text)
    assert choices(questions, "16 readings on 2 units") or "reading" in log


def test_rows_to_skip_count_as_the_messages_do_in_a_table_that_runs_across(ask, choices):
    text = "Hours,310,520,-640,900,1150,1320,1480,1710|Status,F,F,S,F,F,S,F,F"
    (skip,) = choices(ask(text)[1], "Leave the row out")
    assert ask(text, **skip.options)[0]["time"].sum() == 7390
