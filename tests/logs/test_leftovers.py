"""A column that could change the answer is used or asked about, whatever its header. The logs are
made up, and the figures worked out by hand."""

import pandas as pd
import pytest

DAYS = pd.date_range("2024-01-13", periods=60, freq="5D")


def day(n, hours=0):
    return f"{DAYS[n] + pd.Timedelta(hours=hours):%Y-%m-%d %H:%M}"


def test_an_unknown_time_beside_dates_may_be_the_life(ask, lines, choices):
    text = lines("Installed,Removed,Koza (h)", lambda n: f"{day(n)},{day(n + 30)},{900 + 37 * n}")
    assert choices(ask(text)[1], "lives in 'Koza (h)'")


def test_an_unknown_time_beside_an_end_may_be_the_downtime(ask, lines, choices):
    row = lambda n: f"P1,{day(n)},{day(n, 9)},{1 + n % 5}"  # noqa: E731
    text = lines("Pump,Failure date,Restored,Koza (h)", row)
    assert choices(ask(text)[1], "'Koza (h)' is the downtime")


def test_a_wait_that_agrees_with_two_dates_is_not_the_downtime(ask, lines):
    header = "Pump,Failure date,Work start,Restored,Waiting (h)"
    log, _ = ask(
        lines(header, lambda n: f"P1,{day(n)},{day(n, 1 + n % 3)},{day(n, 6)},{1 + n % 3}")
    )
    assert set(log["downtime"].dropna()) == {6}


def test_gaps_beside_starts_and_ends_may_give_way_to_the_dates(ask, lines, choices):
    header = "Pump,Failure start,Failure end,TBF (h)"
    text = lines(header, lambda n: f"P{n % 2},{day(n)},{day(n, 2)},{238 if n > 1 else ''}")
    assert choices(ask(text)[1], "began at 'Failure start'")


def test_tags_within_a_named_model_may_be_the_machines(ask, lines, choices):
    text = lines("Equipment,Koza,Date", lambda n: f"{['Pump', 'Fan'][n % 2]},A-{n % 6},{day(n)}")
    assert choices(ask(text)[1], "'Koza' names the machine: 24 failures on 6 machines")


def test_a_log_sorted_by_a_number_is_sorted_by_machine(ask, lines):
    log, _ = ask(lines("Date,Koza", lambda n: f"{day(n % 6 * 4 + n // 6)},{n // 6 + 1}"))
    assert log["machine"].nunique() == 4


def test_one_name_that_spells_a_status_does_not_hide_the_machines(ask, lines, choices):
    names = ["HM", "NH", "PM", "TL", "KX", "DR"]
    assert choices(ask(lines("Date,Koza", lambda n: f"{day(n)},{names[n % 6]}"))[1], "6 machines")


@pytest.mark.parametrize("header", ["WO type", "UH type"])
def test_a_type_in_unknown_codes_is_asked_about(ask, lines, choices, header):
    codes = ["AU", "AU", "FU", "AU", "BE", "KO"]
    text = lines(f"Pump,Date,{header}", lambda n: f"P1,{day(n)},{codes[n % 6]}")
    assert choices(ask(text)[1], "'AU' means failed: 12 failures")


def test_the_type_of_a_machine_is_not(read, lines):
    text = lines("Pump,Date,Pump type", lambda n: f"P{n % 2},{day(n)},{['AU', 'FU'][n % 2]}")
    assert read(text)["failed"].sum() == 24


def test_many_units_with_the_longest_life_may_have_survived(ask, choices):
    text = "Cycles|130|275|300|22|300|147|300|181"
    (stopped,) = choices(ask(text)[1], "were still running: 5 failures, 3 running")
    assert ask(text, **stopped.options)[0]["failed"].sum() == 5


def test_rounded_lives_tie_everywhere_and_raise_no_question(read):
    assert read("Years|1|1|2|2|2|3|3|4|4|4")["failed"].all()


def test_codes_from_zero_may_number_the_causes(ask, lines, choices):
    text = lines("Hours,Koza", lambda n: f"{100 + 37 * (n * 7 % 24)},{n % 4}")
    assert choices(ask(text)[1], "all but '0' are failures: 18 failures, 6 running")


def test_none_among_kinds_of_censoring_is_a_failure(read):
    log = read("cycles,censored|250,left|303,none|410,none|900,right")
    assert log["failed"].tolist() == [True, True, True, False]


def test_weights_that_are_mostly_one_count_the_units(ask):
    log, _ = ask("Hours,Status,Weight|310,F,1|520,F,1|640,F,1|900,S,29")
    assert log["count"].tolist() == [1, 1, 1, 29]


def test_a_frequency_in_hertz_counts_nothing(read):
    assert read("Cycles,Freq [Hz]|6600,85|14300,85|7200,20")["count"].sum() == 3


def test_where_survivors_are_counted_so_are_failures(ask):
    log, _ = ask("Months,Koza,Suspended|1,10,213|2,11,227|3,15,200|4,14,202")
    assert log["count"][log["failed"]].sum() == 50


def test_cumulative_hours_that_rise_for_no_machine_are_lives(ask, lines):
    text = lines("Serial,Cumulative hours", lambda n: f"V{n},{2000 + 100 * (n * 7 % 24)}")
    assert ask(text)[0]["time"].sum() == 24 * 2000 + 100 * 276


@pytest.mark.parametrize(
    "header, seen, days",
    [("Data as at", ["2024-03-01"] * 3, 60), ("Last seen", ["", "2024-02-10", ""], 40)],
)
def test_units_in_service_run_until_they_were_last_seen(ask, header, seen, days):
    removed = ["2024-01-21", "", "2024-01-31"]
    rows = [f"T{n},2024-01-01,{removed[n % 3]},{seen[n % 3]}" for n in range(9)]
    log, questions = ask("|".join([f"Serial,Installed,Removed,{header}", *rows]), time_unit="days")
    assert log["time"].tolist()[:3] == [20, days, 30]
    assert questions


def test_a_date_written_once_a_day_may_be_filled_down_beside_its_times(ask, lines, choices):
    text = lines("Date,Time,Machine", lambda n: f"{day(n)[:10] * (n % 2 == 0)},{8 + n % 2}:15,M1")
    (fill,) = choices(ask(text)[1], "A blank repeats the cell above")
    assert ask(text, **fill.options)[0]["failed"].sum() == 24


def test_a_register_by_years_needs_no_other_known_word(ask):
    broke = ["", "2009", "", "2001"]
    rows = [f"{60 + 20 * (n % 5)},{1960 + n},{broke[n % 4]},2019" for n in range(12)]
    log, _ = ask("|".join(["DN,Année de pose,Année de casse,Année fin observation", *rows]))
    assert log["time"].tolist()[:4] == [59, 48, 57, 38]
    assert log["failed"].sum() == 6


def test_a_speed_is_no_life(ask, lines):
    text = lines("Koza,Vebi,Limit km/h", lambda n: f"{day(n)},{day(n + 30)},{70 + 10 * (n % 7)}")
    assert "in service from 'Koza' to 'Vebi'" in ask(text)[1][0].choices[0].means


def test_meters_at_fitting_and_at_the_change_give_lives(ask, lines):
    row = lambda n: f"T{n},{1000 + n},{5000 + 51 * n},{day(n)}"  # noqa: E731
    log, _ = ask(lines("Truck,Meter installed,Meter at change,Date", row))
    assert log["time"].tolist()[:2] == [4000, 4050]


def test_a_meter_that_starts_like_a_gap_may_count_from_new(ask, choices):
    text = "Loader,Meter at failure|L1,500|L1,1300|L1,1900|L2,700|L2,1000|L2,2100"
    log, questions = ask(text)
    assert log["time"].sum() == 1400 + 1400
    for words, hours in [("counts from 0", 1900 + 2100), ("only starts the clock", 2800)]:
        (choice,) = choices(questions, words)
        assert ask(text, strict=True, **choice.options)[0]["time"].sum() == hours


def test_a_rare_remark_on_the_longest_life_may_mark_a_survivor(ask, choices):
    text = "Cycles,Remarks|149,koza|53,koza|88,koza|900,vebi koza|310,koza"
    assert choices(ask(text)[1], "were still running: 4 failures, 1 running")


def test_a_number_that_follows_the_dates_may_give_the_survivors_times(ask, lines, choices):
    def row(n):
        return f"{day(n)},{day(2 * n + 5) if n % 2 else ''},{5 * (n + 5) if n % 2 else 400}"

    assert choices(ask(lines("Installed,Removed,Koza", row))[1], "lives in 'Koza'")


def test_stops_that_last_as_long_as_lives_may_be_lives(ask, lines, choices):
    text = lines("Machine,Start,End", lambda n: f"R{n % 4},{day(2 * n)},{day(2 * n + 2 + n % 3)}")
    assert choices(ask(text)[1], "in service from 'Start' to 'End'")


def test_a_remark_that_says_run_out_marks_a_survivor(ask):
    assert ask("Nf,Note|9100,|1190,|10000,runout|1220,")[0]["failed"].sum() == 3


def test_a_repair_that_needed_no_part_is_still_a_failure(ask, lines):
    parts = ["valve", "none", "sensor"]
    text = lines("Machine,Fault date,Part changed", lambda n: f"M1,{day(n)},{parts[n % 3]}")
    assert ask(text)[0]["failed"].sum() == 24


def test_the_last_inspection_is_a_lower_bound(ask):
    header = "Number in State,Last Inspected (hr),State F or S,State End Time (hr)"
    log, _ = ask(f"{header}|3,2000,F,4000|4,4000,F,6000|9,6000,F,8000|20,8000,S,8000")
    assert log["time"].tolist() == [2000, 4000, 6000, 8000]
    assert log["count"].sum() == 36


def test_a_flag_that_is_always_true_leaves_no_survivor(ask):
    assert ask("t,x1,x2,delta|21,F,T,T|38,T,T,T|54,F,F,T|60,T,F,T")[0]["failed"].all()


def test_a_number_of_something_may_name_the_machine(ask, lines):
    text = lines("Numer komputera,Czas awarii", lambda n: f"{301 + n % 4},{day(n)}")
    assert ask(text)[0]["machine"].nunique() == 4


def test_a_jam_is_a_fault_and_not_an_hour(ask, lines):
    reasons = ["Conveyor jam", "Sensor fault", "Tool change", "Material shortage"]
    text = lines("Machine,Date,Reason", lambda n: f"M1,{day(n)},{reasons[n % 4]}")
    assert ask(text)[0]["failed"].sum() == 12


def test_units_numbered_afresh_in_each_stage_are_not_repaired(ask):
    def row(n):
        hours = 370 + 19 * n
        times = f",{hours},0" if n in (9, 11, 12, 14) else f"{hours},,1"
        return f"{n // 5 + 1},{n % 5 + 1},{times}"

    header = "Stage,Unit,Failure Time (h),Censoring Time (h),Failure Indicator"
    log, _ = ask("|".join([header, *map(row, range(15))]))
    assert (log["failed"].sum(), log["time"].sum()) == (11, 15 * 370 + 19 * 105)


def test_a_clock_that_ticks_is_not_assumed_to_hold_lives(ask, lines, choices):
    text = lines("Time,Condition", lambda n: f"{n - n // 21},{1.3 * (n % 21):.1f}", 84)
    log, questions = ask(text)
    assert log is None
    assert choices(questions, "84 readings")


def test_wear_may_be_read_at_each_use(ask, lines):
    row = lambda n: f"{n + 1},{32 + 1.7 * n:.1f},{48 + n**1.1:.1f},{37 + n**0.9:.1f}"  # noqa: E731
    log, _ = ask(lines("cut,flute 1,flute 2,flute 3", row))
    assert (log["machine"].nunique(), log["time"].max()) == (3, 24)
