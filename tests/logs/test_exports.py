"""Habits of exports and spreadsheets. The logs are made up, and the figures worked out by hand."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import relia

DAYS = pd.date_range("2024-01-13", periods=24, freq="5D").strftime("%Y-%m-%d")


def order(n):
    """Three pumps; every other order is corrective."""
    return f"P{n % 3},{DAYS[n]},{['Corrective', 'Preventive'][n % 2]},{n % 4 + 1}"


@pytest.mark.parametrize("number", ["Age (days)", "Operating hours", "Lead time"])
def test_a_book_of_orders_is_not_read_as_lives(ask, number, lines):
    header = f"Asset,Date,Order type,Downtime (h),{number}"
    log, _ = ask(lines(header, lambda n: f"{order(n)},{7 * n % 11 + 2}"))
    assert log.attrs["reading"].layout == "work_orders"
    assert log["downtime"][log["failed"]].sum() == 6 * 1 + 6 * 3


def test_the_only_date_places_an_order_whatever_it_is_called(ask, lines):
    log, _ = ask(lines("Asset,Actual finish,Order type,Duration (h)", order))
    assert (log.attrs["reading"].layout, log["failed"].sum()) == ("work_orders", 12)


def test_lives_with_a_censoring_flag_stay_lives_beside_dates(ask, lines):
    header = "Fleet,Date,Order type,Downtime (h),Operating hours,Censored"
    log, _ = ask(lines(header, lambda n: f"{order(n)},{100 + 7 * n % 11},{n % 2}"))
    assert (log.attrs["reading"].layout, log["failed"].sum()) == ("lives", 12)


def test_among_production_losses_only_faults_are_assumed_to_be_failures(ask, lines, choices):
    reasons = ["Changeover", "Motor failure", "No operator", "Quality"]
    log, questions = ask(lines("Machine,Date,Reason", lambda n: f"M1,{DAYS[n]},{reasons[n % 4]}"))
    assert log["failed"].sum() == 6
    assert choices(questions, "12 failures")  # with "Quality"


@pytest.mark.parametrize("other", ["No_Machine_Failure", "Non-Repair"])
def test_a_denied_fault_is_no_failure(ask, other, lines):
    kinds = ["Breakdown", other, "Preventive"]
    log, _ = ask(lines("Machine,Date,Type", lambda n: f"M1,{DAYS[n]},{kinds[n % 3]}"))
    assert log["failed"].sum() == 8


def test_that_every_row_failed_is_always_among_the_choices(ask, lines, choices):
    _, questions = ask(lines("Hours,Status", lambda n: f"{100 + 7 * n % 11},{'QVWZJ'[n % 5] * 2}"))
    assert choices(questions, "Every row is a failure: 24 failures")


def test_a_censoring_flag_that_never_changes_means_failed(ask, choices):
    log, questions = ask("Cycles,Censoring|50,1|20,1|70,1")
    assert log["failed"].all()
    assert choices(questions, "0 failures, 3 running")


def test_run_outs_that_outlast_all_failures_show_which_way_round_a_flag_is(ask):
    rows = [f"{life},1" for life in (31, 12, 55, 20, 47, 38)] + ["901,0", "905,0", "903,0"]
    assert ask("|".join(["Cycles,Censoring", *rows]))[0]["failed"].sum() == 6


def test_times_of_day_under_a_header_about_downtime(ask, lines):
    header = "Date,Downtime start time,Downtime end time"
    log, _ = ask(lines(header, lambda n: f"{DAYS[n]},08:{n:02},09:{n + 30}"))
    assert log["downtime"].sum() == pytest.approx(24 * 1.5)


def test_orders_that_stay_open_through_later_ones_are_asked_about(ask, lines, choices):
    _, questions = ask(lines("Asset,Reported,Closed", lambda n: f"A,{DAYS[n]},{DAYS[n + 2]}", 22))
    assert choices(questions, "The log does not say: 22 failures")


def test_an_order_left_open_is_no_stoppage_if_such_machines_failed_again(ask, lines, choices):
    def row(n):
        return f"P{n % 3},{DAYS[n]} 08:00,{'' if n % 3 == 0 else DAYS[n] + ' 09:00'}"

    log, questions = ask(lines("Asset,Failure date,Restored", row))
    assert log.groupby("machine")["time"].sum()["P0"] == pytest.approx(23 * 5 * 24 + 1)
    assert choices(questions, "It is still down")


def test_a_log_with_many_open_points_stops(ask, lines):
    def row(n):
        names = f"K{n % 3 + 10},{['qq', 'ww', 'zz', 'vv', 'jj'][n % 5]}"
        return (
            f"{names},{DAYS[n]},{['Breakdown', 'Preventive', 'xq', 'xz'][n % 4]},{n % 7 * 15 + 15}"
        )

    header = "Qwv,Jzx,Date,Type,Downtime,Life so far"
    text = lines(header, lambda n: f"{row(n)},{'' if n % 2 else 40 + 7 * n % 11}")
    log, questions = ask(text)
    assert log is None
    assert sum(len(question.choices) > 2 for question in questions) > 2


def test_a_count_shown_by_the_number_left(ask):
    log, _ = ask("h,f,K|840,2,8|852,1,7|936,3,4|960,1,3|972,2,1|990,1,0")
    assert (log["count"].sum(), log["count"] @ log["time"]) == (10, 9234)


def test_a_flag_that_is_mostly_zero_is_no_count(ask, lines, choices):
    text = lines("Qwv,Jzx", lambda n: f"{100 + n // 40},{int(n == 70)}", 120)
    assert not choices(ask(text)[1], "counts the units")


def test_a_life_that_ticks_down_is_not_one_life_a_row(ask, lines):
    log, questions = ask(lines("Engine,Time to failure", lambda n: f"{n // 40},{40 - n % 40}", 120))
    assert log is None
    assert questions


def test_a_clock_listed_newest_first_is_no_time_between_failures(ask, lines, choices):
    text = lines("Failure time,Downtime", lambda n: f"{2400 - 100 * n - n % 3},{n % 4 + 1}")
    (choice,) = choices(ask(text)[1], "24 failures on 1 machine, 2,400")[:1]
    assert ask(text, **choice.options)[0]["age"].max() == 2400


def test_failures_counted_in_each_period_of_a_running_clock(ask, choices):
    text = "times,failures|100,1|250,2|300,1|700,3"
    (choice,) = choices(ask(text)[1], "running clock")
    log, _ = ask(text, **choice.options)
    assert log[["time", "failures"]].to_numpy().tolist() == [[100, 1], [150, 2], [50, 1], [400, 3]]


def test_a_running_clock_must_rise(ask):
    _, questions = ask("Hours,Failures|100,1|90,2|300,1", layout="exposure", start=0)
    assert "Row 3, column 'Hours': '90' is not after" in questions[-1].text


def test_settings_of_a_test_are_not_its_lives(ask, lines):
    lives = np.random.default_rng(0).lognormal(6, 1.5, 40).round()
    text = lines("Oven (hr),Qwv (hr)", lambda n: f"{8 + n % 3},{lives[n]}", 40)
    assert ask(text)[0]["time"].sum() == lives.sum()


def test_doubled_tabs_that_line_columns_up(read):
    log = read("Life\tGroup\tTemperature\n130\tA\t\t15\n74\tB\t\t15\n155\tA\t\t70\n")
    assert log[["time", "Temperature"]].to_numpy().tolist() == [[130, 15], [74, 15], [155, 70]]


def test_a_comma_in_a_last_remark_loses_no_row(read):
    rows = ["10,F,worn out", "20,S,in use", "30,F,split open", "40,F,bent, then cracked"]
    assert read("|".join(["Hours,Status,Remarks", *rows]))["time"].sum() == 100


def test_a_comma_further_left_is_still_asked_about(ask):
    rows = ["a b,10,F,worn out", "c d,20,S,in use", "e f,30,F,split open", "g, h,40,F,bent up"]
    _, questions = ask("|".join(["Site,Hours,Status,Remarks", *rows]))
    assert "Row 5 has more cells" in questions[0].text


def test_a_table_under_a_description_with_a_header_of_two_lines(read):
    head = [
        "Coils, on test (made up), 2024",
        "",
        "HOURS TO    TEST      LOAD",
        "FAILURE     VOLTAGE",
        "-" * 20,
    ]
    log = read(
        "\n".join([*head, *(f"  {life}         220       15" for life in (5, 9, 2, 7, 4, 3))])
    )
    assert log["time"].sum() == 30
    assert "HOURS TO FAILURE" in log.attrs["reading"].columns


def test_a_wide_gap_is_no_thousands_separator(read):
    assert read("Hours   Volts\n5       220\n9       220\n2       110\n")["time"].sum() == 16


def test_names_that_fill_their_columns(read):
    assert read("time event\n  94     1\n  96     0\n  80     1\n")["failed"].sum() == 2


def test_a_header_with_a_number_in_it(read):
    log = read("Life,Load,Speed,0.5|10,1.5,7,30.5|30,2.5,8,41.5|20,1.5,9,2.5|15,3.5,7,22.5")
    assert log["time"].sum() == 75


# From 2 to 30 April, typed month first into a spreadsheet that expects the day first.
HALF_SWAPPED = [f"2006-{day:02}-04" for day in (2, 3, 5, 8, 11)] + ["04/13/2006", "04/30/2006"]


def test_dates_that_a_spreadsheet_swapped_are_swapped_back(ask):
    text = "|".join(["Failure date", *HALF_SWAPPED])
    log, (question,) = ask(text)
    assert log["time"].dropna().tolist() == [24 * days for days in (1, 2, 3, 3, 2, 17)]
    as_written, _ = ask(text, **question.choices[1].options)
    assert as_written["time"].sum() == 24 * 273  # 4 February to 4 November


def test_two_spellings_of_dates_are_no_swap_if_either_has_every_day(read):
    log = read("Failure date|2006-04-02|2006-04-14|04/20/2006|04/30/2006")
    assert log["time"].sum() == 24 * 28
    with pytest.raises(relia.DataError, match="drop swap_dates"):
        read("Failure date|2006-04-02|2006-04-14", swap_dates=True)


def test_the_orders_are_the_log_and_not_the_list_of_assets(tmp_path):
    assets = pd.DataFrame({"Asset": ["P0", "P1", "P2"], "Bought": DAYS[:3], "Year": 2020})
    orders = pd.DataFrame({"Asset": ["P0", "P1", "P2"] * 8, "WO date": DAYS})
    with pd.ExcelWriter(path := tmp_path / "plant.xlsx") as book:
        assets.to_excel(book, sheet_name="One", index=False)
        orders.to_excel(book, sheet_name="Two", index=False)
    with pytest.warns(UserWarning, match="Which is the log"):
        assert relia.read_log(path)["failed"].sum() == 24


def test_a_closed_pipe_ends_the_command_quietly(saved, lines):
    path = saved(lines("Qwv,Jzx,Vvk", lambda n: f"{n % 5 + 2},{n % 7 + 3},{n % 11 + 1}"))
    command = [sys.executable, "-um", "relia.cli", "analyze", str(path), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.close()
        assert b"Traceback" not in child.stderr.read()


def dated(header, *rows):
    return "|".join([header, *(f"{day},{row}" for day, row in zip(DAYS, rows, strict=False))])


def test_one_wait_does_not_make_the_other_causes_no_failures(ask):
    causes = ["Bearing seized", "Oil leak", "Waiting for parts", "Belt snapped", "Motor burnt out"]
    log, questions = ask(dated("Failure date,Cause", *causes))
    assert log["failed"].sum() == 5
    assert questions


def test_a_lack_of_grease_is_a_failure(read):
    log = read("Life (h),Cause|310,Usure|520,Manque de graisse|640,Fuite|900,Fatigue")
    assert log["failed"].all()


def test_hours_since_new_that_rise_on_one_machine_are_its_meter(ask, choices):
    readings = [f"T1,{hours}" for hours in (1000, 1400, 2050, 2950)]
    log, questions = ask(dated("Failure date,Truck,Hours since new", *readings))
    assert log is None or log["time"].sum() == 1950
    assert choices(questions, "1,950 h")


@pytest.mark.parametrize(
    "text",
    [
        "Pump no  Hours  Failed\n11       310    1\n14       520    0\n22       900    1  seal\n",
        "Unit\tHours\tCost\nA\t4\t100\nB\t9\t350\nC\t\t420\tcheck invoice\nD\t6\t200\n",
        "Unit,Hours,Remark|A,310,seal leak|B,520,worn out|C,640,shaft broke|D,1,250 est.,seal leak",
    ],
    ids=["spaces", "tabs", "a split number"],
)
def test_an_extra_cell_that_may_shift_the_others_is_asked_about(ask, text):
    assert "has more cells" in ask(text)[1][0].text


def test_a_clients_equipment_is_still_a_machine(ask):
    log, _ = ask(dated("Failure date,Client equipment ID", *["P1", "P2"] * 3))
    assert log["machine"].nunique() == 2


@pytest.mark.parametrize("header", ["Estimated downtime (h)", "Downtime start to finish (h)"])
def test_a_downtime_under_a_longer_header(ask, header):
    assert ask(dated(f"Failure date,{header}", 4, 9, 2, 6))[0]["downtime"].sum() == 21


def test_lives_in_falling_order_are_lives(ask, lines):
    log, _ = ask(lines("Life (months),Status", lambda n: f"{36 - n},{'FS'[n % 2]}", 36))
    assert log["time"].sum() == 36 * 37 / 2


def test_a_swap_is_undone_in_every_column_of_dates(ask):
    log, _ = ask("Installed,Removed|2023-01-02,15/03/2023|2023-01-03,2023-05-04", swap_dates=True)
    assert (log["time"] / 24).tolist() == [42, 35]  # from 1 February and 1 March; to 5 April


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("Cumulative hours,Failures|100,9|200,5|300,4|400,2|500,1", "21 failures in 500 h"),
        ("Unit,Hours,Failures|A,100,9|A,200,5|A,300,4|B,150,2|B,250,3", "23 failures in 550 h"),
    ],
)
def test_a_growth_test_is_among_the_readings(ask, text, says, choices):
    assert choices(ask(text)[1], says)


def test_a_device_beside_a_machine_is_a_part_of_it(ask):
    log, _ = ask(dated("Failure date,Machine,Device", *["M1,fan", "M1,valve"] * 3))
    assert log["machine"].unique().tolist() == ["M1"]
