"""Forms, shift books and saved tables. The logs are made up, and the figures worked out by hand."""

import pandas as pd
import pytest

DAYS = pd.date_range("2024-01-13", periods=40, freq="5D")


def day(n, later=0):
    return f"{DAYS[n] + pd.Timedelta(days=later):%Y-%m-%d}"


@pytest.mark.parametrize(
    "text",
    [
        '"Hours" "Status" "Failure mode"\n310 "F" "Worn seal"\n520 "F" "Leak"\n640 "S" ""\n',
        "# Pumps, north pit, 2024, by hours|Hours,Status|310,F|520,F|640,S",
        "Time to,Status|failure (h),|310,F|520,F|640,S",
    ],
)
def test_headers_that_are_quoted_commented_or_unfinished(read, text):
    log = read(text)
    assert log[["time", "failed"]].to_numpy().tolist() == [[310, True], [520, True], [640, False]]


def test_the_unused_rows_of_a_numbered_form_are_passed_over(read, lines):
    filled = lines("No.,Asset,Date,Downtime (h),Cause", lambda n: f"{n + 1},P1,{day(n)},2,Seal", 4)
    log = read(filled + "|5,,,,|6,,,,")
    assert log["failed"].sum() == 4
    assert log.attrs["reading"].skipped["only a row's number"][0] == 2


def test_a_downtime_that_is_the_days_between_the_dates(ask, lines):
    def row(n):
        return f"P{n % 3},{day(n)},{day(n, 1 + n % 2)},{1 + n % 2}"

    log, _ = ask(lines("Asset,Failure date,Restored,Downtime", row))
    assert log["downtime"].sum() == 24 * (12 * 1 + 12 * 2)


def test_a_date_repeated_as_a_number_raises_no_question(read, lines):
    def row(n):
        return f"P{n % 3},{day(n)},{DAYS[n]:%Y%m%d},2"

    assert read(lines("Asset,Date,Date key,Downtime (h)", row))["failed"].sum() == 24


def test_jobs_with_no_downtime_can_be_set_apart(ask, lines, choices):
    text = lines("Asset,Date,Downtime (h)", lambda n: f"P{n % 3},{day(n)},{3 * (n % 4 == 0)}")
    (choice,) = choices(ask(text)[1], "Only rows with a time")
    log, _ = ask(text, **choice.options)
    assert (log["failed"].sum(), log["downtime"].sum()) == (6, 18)


def test_one_machine_means_one_history_though_there_are_groups(ask, lines, choices):
    def row(n):
        return f"T{n % 3},U{n % 4},{['North', 'South'][n % 2]},{day(n)}"

    text = lines("Truck,Unit,Site,Failure date", row)
    (choice,) = choices(ask(text)[1], "one machine")
    assert ask(text, **choice.options)[0]["time"].sum() == 23 * 5 * 24


def test_failures_on_later_days_of_a_stoppage_are_asked_about(ask, lines, choices):
    def row(n):
        return f"P1,{day(n)},{6 * 24 if n % 2 == 0 else 2}"

    text = lines("Asset,Failure date,Downtime (h)", row)
    (choice,) = choices(ask(text)[1], "Do without the downtimes")
    assert ask(text, **choice.options)[0]["failed"].sum() == 24


def test_the_calendar_is_offered_beside_a_meter_that_goes_back(ask, lines, choices):
    def row(n):
        return f"P1,{day(n)},{100 * n + 50 if n != 20 else 10}"

    text = lines("Asset,Failure date,Hour meter", row, 40)
    (choice,) = choices(ask(text)[1], "by the calendar")
    assert ask(text, **choice.options)[0]["time"].sum() == 39 * 5 * 24


def test_a_large_n_is_no_count_of_units(ask, choices):
    text = "Hours,N|310,41200|220,98100|640,75300|150,20100"
    assert choices(ask(text)[1], "Each row is one unit: 4 failures")


def test_a_code_beside_the_lives_may_be_their_status(ask, lines, choices):
    text = lines("Hours,Code", lambda n: f"{100 + 37 * n % 400},{1 + (n % 4 == 0)}")
    assert choices(ask(text)[1], "18 failures, 6 running")


def test_a_model_for_nearly_every_unit_is_no_group(read, lines):
    log = read(lines("Life (h),Model", lambda n: f"{100 + n},M{n}", 1200))
    assert log["group"].isna().all()
