"""How people write times, lists and reasons. The logs are made up, and the figures worked out by
hand."""

import pandas as pd
import pytest

from relia.logs.words.statuses import sense

DAYS = [f"{day:%Y-%m-%d}" for day in pd.date_range("2024-01-13", periods=40, freq="5D")]


def test_batches_that_stop_together_put_the_header_in_doubt(ask, choices):
    failures = [f"{hours},1" for hours in (2100, 3100, 1950, 900, 1000, 60, 90, 140)]
    text = "|".join(["Cycles,Censored", *failures, *["500,0"] * 4])
    assert choices(ask(text)[1], "'0' means failed: 4 failures")
    assert choices(ask(text)[1], "'1' means failed: 8 failures")


def test_batches_that_bear_the_header_out_raise_no_question(read):
    failures = [f"{hours},0" for hours in (2100, 3100, 1950, 900, 1000, 60, 90, 140)]
    assert read("|".join(["Cycles,Censored", *failures, *["500,1"] * 4]))["failed"].sum() == 8


def test_d_is_the_textbooks_sign_for_a_failure(ask, choices):
    log, questions = ask("t,d|8,1|19,0|10,1|14,1|30,0|22,1")
    assert log["failed"].sum() == 4
    assert choices(questions, "'0' means failed")


def test_dates_that_name_only_a_month_fall_on_its_first(read):
    log = read("Pump,Date|P1,2023-01|P1,2023-03|P1,2023-04")
    assert log["time"].dropna().tolist() == [24 * (31 + 28), 24 * 31]
    assert any("only months" in note for note in log.attrs["reading"].notes)


def test_a_column_headed_month_stays_a_label(ask):
    log, _ = ask("Truck,Month,Hours,Failures|T1,2023-01,410,2|T1,2023-02,380,0|T2,2023-01,395,3")
    assert log["failures"].sum() == 5


def test_a_night_shift_counts_on_past_midnight(read):
    log = read("Asset,Date,Start time|P1,2024-01-13,22:00|P1,2024-01-14,24:15|P1,2024-01-16,6:15")
    assert log["time"].dropna().tolist() == [26.25, 30]


@pytest.mark.parametrize("name", ["", "Hours,"])
def test_a_list_along_one_line_is_a_column(ask, name):
    log, _ = ask(name + '540,40,639,"1,419",812,660.5\n')
    assert log["time"].tolist() == [540, 40, 639, 1419, 812, 660.5]


@pytest.mark.parametrize(
    "text",
    [
        'Hours,Status,Cause;;|"310,F,""Worn, badly""";;|520,F,Leak;;|640,S,;;',
        '"Hours,Status,Cause"|"310,F,""Worn, badly"""|"520,F,Leak"|"640,S,"',
    ],
)
def test_a_csv_that_a_spreadsheet_saved_as_one_column(read, text):
    log = read(text)
    assert log[["time", "failed"]].to_numpy().tolist() == [[310, True], [520, True], [640, False]]
    assert log["cause"].iloc[0] == "Worn, badly"


def test_units_read_at_the_same_times_hold_readings(ask, lines):
    def row(n):
        unit, step = divmod(n, 3)
        return f"{unit + 1},{500 * step},{0.9 + 0.013 * unit - 0.1 * step * (1 + unit / 7):.3f}"

    log, _ = ask(lines("component,time,threshold voltage", row, 15))
    assert log.attrs["reading"].layout == "readings"


def test_times_that_rise_within_dozens_of_names_are_ages_at_repair(ask, lines):
    def row(n):
        machine, repair = divmod(n, 5)
        return f"{machine + 101},{100 * repair + 3 * machine + 7.5}"

    log, _ = ask(lines("SMP,Time", row, 150))
    assert log["time"].sum() == sum(400 + 3 * machine + 7.5 for machine in range(30))


def test_a_long_name_for_a_kind_of_work_can_be_the_status(ask, lines, choices):
    kinds = ["Corrective maintenance", "Consumable materials for the production line"]
    kinds += ["Manufacture or modification of a fixture", "Problems reported by the night shift"]
    text = lines("Asset,Date,Activity description", lambda n: f"P{n % 3},{DAYS[n]},{kinds[n % 4]}")
    assert choices(ask(text)[1], "'Corrective maintenance' means failed: 6 failures")


def test_an_odometer_at_each_breakdown_does_not_hide_the_dates(ask, lines, choices):
    def row(n):
        return f"T{n % 3},{DAYS[n]},{700_000 + 9973 * n % 5000},{1 + n % 4},{40 * n + 13}"

    text = lines("Truck,Failure date,Km at breakdown,Downtime (h),Cost", row)
    log, questions = ask(text)
    assert choices(questions, "stop of a machine") or log.attrs["reading"].layout == "work_orders"


def test_times_in_fives_under_a_vague_header_are_assumed_to_be_minutes(ask, lines, choices):
    text = lines("Equipo,Fecha,Duración", lambda n: f"P{n % 3},{DAYS[n]},{15 + 15 * (n % 4)}")
    log, questions = ask(text)
    assert log["downtime"].sum() == 6 * (15 + 30 + 45 + 60) / 60
    assert choices(questions, "in hours")


def test_one_end_that_swallows_the_log_is_not_assumed(ask, lines, choices):
    def row(n):
        return f"{DAYS[n]},{DAYS[39] if n == 1 else DAYS[n]}"

    log, questions = ask(lines("Failure date,Repair date", row, 30))
    assert log is None or log["failed"].sum() == 30
    assert choices(questions, "back at work")


@pytest.mark.parametrize(
    ("word", "said"),
    [
        ("Lubrication", "routine"),
        ("Lubrication fault", ""),
        ("Crack inspection", "routine"),
        ("Tooling change", "routine"),
        ("MAINT-CORR", "failed"),
        ("Maint. prev.", "planned"),
        ("In repair", "paperwork"),
    ],
)
def test_the_sense_of_shop_words(word, said):
    assert sense(word.casefold()) == said


def test_a_machine_that_falls_silent_is_named_until_a_row_ends_it(read, lines):
    early = "".join(f"|P2,{day},Breakdown" for day in DAYS[:6])
    text = lines("Asset,Date,Type", lambda n: f"P1,{DAYS[n]},Breakdown", 40) + early

    def silences(text):
        return [note for note in read(text).attrs["reading"].notes if "left service" in note]

    (note,) = silences(text)
    assert "P2" in note
    assert "P1" not in note
    assert f"{100 * 34 / 78:.0f} %" in note  # 34 of the two machines' 39 steps each
    assert not silences(f"{text}|P2,{DAYS[6]},Sold")


def test_an_mttr_that_jumps_from_order_to_order_is_no_running_mean(ask, lines):
    log, _ = ask(lines("Truck,Date,MTTR (h)", lambda n: f"T{n % 2},{DAYS[n]},{[1, 9, 2][n % 3]}"))
    assert log["downtime"].sum() == 8 * (1 + 9 + 2)


def test_a_name_typed_in_several_ways_is_one_machine_unless_trusted(read, lines):
    names = ["Pump 1", "PUMP-1", "Pump 1", "pump1"]
    text = lines("Asset,Date", lambda n: f"{names[n % 4]},{DAYS[n]}")
    log = read(text)
    assert (set(log["machine"]), log["time"].sum()) == ({"Pump 1"}, 23 * 5 * 24)
    assert any("PUMP-1 as Pump 1" in note for note in log.attrs["reading"].notes)
    assert read(text, trust=["Asset"])["machine"].nunique() == 3


def test_each_way_of_writing_a_date_has_its_own_order(read):
    log = read("Asset,Date|P1,07-08-2025|P1,09/07/2025|P1,07-14-2025|P1,20/07/2025|P1,2025-07-22")
    assert log["time"].dropna().tolist() == [24 * days for days in (1, 5, 6, 2)]


@pytest.mark.parametrize(
    "text",
    [
        "ttf,censor,limit|,1,100|84,0,|87,0,|,1,100|61,0,|,1,100",
        "Time to failure (h),Status,Running (h)|,S,100|84,F,|87,F,|,S,100|61,F,|,S,100",
        "Unit,Life (h),Age now (h)|A,,100|B,84,|C,87,|D,,100|E,61,|F,,100",
    ],
)
def test_survivors_times_in_a_column_of_their_own(ask, text, choices):
    log, questions = ask(text)
    assert log["time"].tolist() == [100, 84, 87, 100, 61, 100]
    assert log["failed"].tolist() == [False, True, True, False, True, False]
    assert choices(questions, "no time are left out")


def test_survivors_with_no_time_are_not_dropped_in_silence(ask, read):
    text = "Hours,Status|,S|84,F|87,F|,S|61,F|,S"
    _, (question,) = ask(text)
    assert "3 units that did not fail" in question.text
    assert len(read(text, **question.choices[0].options)) == 3


def test_a_root_cause_called_lubrication_is_a_failure(ask, lines):
    causes = ["Lubrication", "Fatigue", "Vibration", "Calibration"]
    log, _ = ask(lines("Asset,Date,Root cause", lambda n: f"P{n % 3},{DAYS[n]},{causes[n % 4]}"))
    assert log["failed"].sum() == 24


def test_mechanical_stops_can_be_set_apart_from_operational_ones(ask, lines, choices):
    types = ["Mech.", "Oper.", "Other", "Elec."]
    text = lines("Asset,Date,Type", lambda n: f"P{n % 3},{DAYS[n]},{types[n % 4]}")
    assert choices(ask(text)[1], "12 failures")


def test_a_date_that_is_only_due_does_not_unsettle_the_start(read, lines):
    def row(n):
        return f"P{n % 3},{DAYS[n]},{DAYS[n + 12]},2"

    log = read(lines("Asset,Maintenance date,Next maintenance due,Duration (h)", row))
    assert log["failed"].sum() == 24


@pytest.mark.parametrize("header", ["Equipment Desc", "Company vehicle", "Machine / Work center"])
def test_a_clerks_word_in_a_header_does_not_hide_the_machine(read, header, lines):
    log = read(lines(f"Date,{header}", lambda n: f"{DAYS[n]},{['Pump', 'Mill'][n % 2]}"))
    assert log["machine"].nunique() == 2


@pytest.mark.parametrize("header", ["Status text", "Warranty status"])
def test_nor_does_it_hide_the_status(read, header):
    assert read(f"Life (h),{header}|310,Failed|520,Failed|640,Running")["failed"].sum() == 2


def test_the_number_affected_counts_units(ask):
    assert ask("Time (h),Number affected|100,3|200,5|300,12|400,7")[0]["count"].sum() == 27


def test_lubrication_ends_a_life_like_any_other_cause(read):
    assert read("Hours,Cause|310,Fatigue|520,Lubrication|640,Dirt|900,Lubrication")["failed"].all()


def test_failures_in_one_month_are_not_merged_in_silence(ask, lines):
    months = ["01", "01", "02", "02", "02", "03"]
    log, (question,) = ask(lines("Machine,Date", lambda n: f"P1,2024-{months[n]}", 6))
    assert log is None
    assert "That loses 3" in question.text


def test_nor_are_they_in_a_log_of_two_months(ask):
    log, (question,) = ask("Machine,Date|P1,2024-01|P1,2024-01|P1,2024-02|P1,2024-02")
    assert log is None
    assert "That loses 2" in question.text


def test_an_hour_past_24_is_a_slip(ask):
    text = "Failed,Restored|2024-01-13 8:00,2024-01-13 9:00|2024-01-20 8:00,2024-01-20 28:00"
    assert any("28:00" in question.text for question in ask(text)[1])


def test_a_lone_survivor_in_its_own_column_counts(ask):
    log, _ = ask("Hours to failure,Hours running,Status|310,,F|520,,F|,900,S|640,,F|720,,F|,,F")
    assert (log["failed"].sum(), log["time"].sum()) == (4, 3090)


def test_numbers_of_another_kind_are_no_survivors_times(ask):
    log, _ = ask("Life (h),Ref|310,|520,|,4471|640,|,4502|720,")
    assert log["time"].sum() == 2190


def test_a_line_of_lives_between_spaces_is_not_one_number(ask):
    assert ask("520 310 640 720 900\n")[0]["time"].sum() == 3090


def test_a_failure_with_only_a_running_time_is_not_made_a_survivor(ask):
    text = "Life (h),Hours running,Status|310,,F|520,,F|,900,S|,700,F|640,,F"
    _, questions = ask(text, columns={"time": "Life (h)", "running_time": "Hours running"})
    assert any("gives no time for a failure" in question.text for question in questions)


def test_a_run_out_is_a_survivor(ask):
    log, _ = ask("Cycles,Comment|1369000,Failure|10000000,RunOut|820000,Failure|10000000,Run-out")
    assert log["failed"].tolist() == [True, False, True, False]


REGISTER = "Pipe,Construction year,Year of decommissioning|A,1959,|B,1985,2012|C,2003,|D,1970,2020"


def test_calendar_years_are_no_bounds_on_an_age(ask):
    log, _ = ask(REGISTER)
    assert log["time"].tolist() == [61, 27, 17, 50]
    assert log["failed"].tolist() == [False, True, False, True]


def test_a_code_among_the_years_is_no_year(ask):
    _, questions = ask(REGISTER + "|E,1990,9999")
    assert any("'9999' is not a year" in question.text for question in questions)


def test_numbered_days_are_one_clock_for_all_machines(ask, choices):
    text = "Asset,Date|A,20|B,35|A,60|C,41|B,90|A,100|C,55"
    (choice,) = choices(ask(text)[1], "all were watched to day 100")
    assert ask(text, **choice.options)[0]["time"].sum() == 3 * 100


def test_the_names_above_a_rule_outrank_a_description(read):
    description = "Life test of 4 units\nFailure/  Failure/  Unit\nRemoval   Removal   Number\n"
    rows = "Hours   Failed   ID\n-------------\n" + "".join(
        f"{hours}     {failed}      {n}\n"
        for n, (hours, failed) in enumerate([(10, 1), (314, 1), (1600, 0), (730, 1)], 1)
    )
    assert read(description + rows)["time"].tolist() == [10, 314, 1600, 730]


def states(*words):
    """Machines A and B each change state at 06:00 and at 09:00, on six days."""
    hours = [(6, words[0]), (9, words[1])]
    rows = [
        f"{m},{day} {hour:02}:00,{word}" for day in DAYS[:6] for hour, word in hours for m in "AB"
    ]
    return "|".join(["Machine,Time,State", *rows])


def test_a_stop_lasts_until_the_row_that_says_the_machine_runs(ask):
    _, (question,) = ask(states("DOWN", "UP"))
    assumed, unknown = question.choices
    assert ask(states("DOWN", "UP"), strict=True, **unknown.options)[0]["downtime"].isna().all()
    log, _ = ask(states("DOWN", "UP"), time_unit="min", strict=True, **assumed.options)
    assert set(log["downtime"].dropna()) == {180}
    assert set(log["time"].dropna()) == {60 * (5 * 24 - 3)}
    assert log.attrs["reading"].downtime_unit == "min"


def test_a_state_that_is_only_sampled_gives_no_downtime(read, lines):
    text = lines("Machine,Date,State", lambda n: f"A,{DAYS[n]},{'Failed' if n % 4 else 'Running'}")
    assert read(text)["downtime"].isna().all()
