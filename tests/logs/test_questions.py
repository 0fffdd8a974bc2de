"""What is asked, and when. The logs are made up, and each figure is worked out from its text."""

import io
import json
import pickle
import re
import shlex
import sys
from functools import reduce
from pathlib import Path

import pandas as pd
import pytest

import relia
from relia.cli import main
from relia.logs.options import joined

EXAMPLES = Path(__file__).parents[2] / "data" / "examples"
CENSOR = "Hours,Censor|100,1|250,1|400,0|520,1"


def daily(header, row, count=12):
    """A log with a row a day from 1 January, `row` being a function of the day."""
    return "|".join([header, *(row(day) for day in range(1, count + 1))])


def stops(day):
    return f"{'AB'[day % 2]},2024-01-{day:02} 08:00,2024-01-{day:02} 10:00"


def figures(log):
    timed = log.dropna(subset="time")
    return log["count"] @ log["failed"], timed["time"] @ timed["count"]


# The log, whether relia goes on, words of the question, options of a choice, and what that gives.
DOUBTS = [
    ('Hours,Status|"1,234",F|900,F', False, "1.234 or 1234", "--decimal .", (2, 2134)),
    ("Hours;Site|1.234;a|900;a|800;a|700;a|600;a", True, "Row 2", "--decimal ,", (5, 4234)),
    ("Hours;Status|1.234;F|900;F", False, "Row 2", "--decimal ,", (2, 2134)),
    ("Installed,Removed|01/02/2024,03/02/2024", False, "month first", "--dayfirst", (1, 48)),
    ("Installed,Removed|01.02.2024,03.02.2024", True, "month first", "--dayfirst", (1, 48)),
    ("Hours,Cycles|5,50|6,70", False, "each row", "time=Cycles", (2, 120)),
    ("North,South|5,50|60,7", False, "each row", "--layout wide", (4, 122)),
    ("2021,2022,2023|100,200,300|400,500,", False, "name the columns", "--header 1", (5, 1500)),
    ("Hours|1|2|3|4|10", False, "Row 6 is the sum", "--totals", (4, 10)),
    ("Hours,Fitter|5,Ann|9,Max", False, "Row 3 may be a total", "--no-totals", (2, 14)),
    ("Hours,Gone|5,1|6,0", False, "failures", "--failed-if 0", (1, 11)),
    ("Hours,Status|5,worn|6,moved", False, "failures", "--failed-if worn", (1, 11)),
    ("Hours,Status|5,1|6,2|9,2", False, "failures", "--failed-if 2", (2, 20)),
    ("Hours,Status|5,F|6,S|9,", False, "failures", "--failed-if F,", (2, 20)),
    ("Hours,Status|5,F|6,|9,F", True, "failures", "--failed-if F", (2, 20)),
    ("hours,Censoring status|100,0|250,0|400,1", True, "failures", "--failed-if 0", (2, 750)),
    ("Xa,Xb,Xc|E1,1,u|E1,3,u|E1,4,o|E2,5,o|E3,2,u|E3,6,o", False, "each row", "--start 0", (3, 15)),
    (CENSOR, True, "failures", "--failed-if 1", (3, 1270)),
    ("hours,Comment|100,|400,still running", True, "failures", "status=Comment", (1, 500)),
    ("Hours,Failure mode|5,wear|6,|9,leak", True, "failures", "--failed-if wear,leak", (2, 20)),
    ("Hours,Box|5,p|6,q|9,p|12,p", True, "failures", "--failed-if p", (3, 32)),
    ("Number,Hours|101,5|107,6|120,7", False, "how many units", "count=$", (3, 18)),
    ("From,To,A,B|0,100,5,1|100,200,3,0", True, "how many units", "count=A", (8, 300)),
    (
        "Part,Start hours,End hours|a,1000,1100|b,1100,1350",
        False,
        "each row",
        "installed=",
        (2, 350),
    ),
    ("Start,End|2024-01-01,2024-01-02", False, "each row", "service_dates", (1, 24)),
    ("Truck,Life|A,1|A,3|A,6|B,2|B,4|B,7", True, "each row", "--start 0", (6, 13)),
    ("Truck,Hours|A,9|A,3|A,6|B,2|B,8|B,7", True, "each row", "between_failures", (6, 35)),
    ("Days,Failed|100,5|200,9|350,4|400,3", True, "each row", "to=Days", (21, 2750)),
    (
        "Lief,Date|bo,2024-01-01|ki,2024-01-03|bo,2024-01-03",
        True,
        "machine",
        "machine=Lief",
        (3, 48),
    ),
    ("Hours,Total failed|10,2|20,7|30,18|40,32", True, "each row", "cumulative=", (32, 690)),
    ("Pump,Date|P,2024-01-01|,2024-01-03|,2024-01-04", False, "no machine", "--fill-down", (3, 72)),
    (
        "Site,Pump,Date|N,P1,2024-01-01|S,P1,2024-01-02|N,P1,2024-01-03|S,P1,2024-01-04",
        *(True, "several places", "site=Site", (4, 120)),
    ),
    ("Title||Hours|5|6o|7", False, "Row 5, column 'Hours': '6o'", "--skip-rows 5", (2, 12)),
    ("Hours|" + "0|" * 12 + "5|7", True, "no time at all", "--drop Hours=0", (2, 12)),
    ("Hours|" + "x|" * 12 + "|".join("123456789"), False, "12 such rows", "--skip-bad", (9, 45)),
    (
        daily("Truck,Failure date,Restored,Order type", lambda d: f"{stops(d)},PM0{1 + (d > 8)}"),
        *(True, "failures", "--failed-if PM01", (8, 10 * 46 + 24)),
    ),
    (
        daily("Truck,Date,Downtime", lambda day: f"A,2024-01-{day:02} 08:00,90"),
        *(True, "How long", "--downtime-unit min", (12, 11 * 22.5)),
    ),
    (
        daily("Truck,Failure date,Restored", stops).replace("2024-01-12 10", "2024-03-12 10"),
        *(True, "Where does the log end", "--end '2024-01-12 08:00'", (12, 10 * 46 + 22)),
    ),
    (
        daily("Truck,Failure date,Restored", stops).replace("2024-01-01", "2004-01-01"),
        *(True, "far from all the other dates", "--skip-rows 2", (11, 9 * 46 + 24)),
    ),
    (
        daily("Truck,Failure date,Restored", stops).replace("2024-01-01 10", "2024-01-11 09"),
        *(True, "which then do not count", "--skip-rows 2", (11, 9 * 46 + 24)),
    ),
    (
        daily("Truck,Failure date,Restored", stops).replace("2024-01-01 10:00", "soon"),
        *(True, "'soon' is not a date", "--blank-bad Restored", (12, 10 * 46 + 24 + 2)),
    ),
    (
        daily("Date,Odometer (km)", lambda d: f"2024-01-{d:02},{d * (1000 if d == 5 else 100)}"),
        *(False, "Row 6", "--skip-rows 6", (11, 1100)),
    ),
    (
        daily("Truck,Failure date,Restored", stops) + "|C,2024-01-02 08:00,",
        *(True, "down to the end of the log", "--no-still-down", (13, 10 * 46 + 24 + 242)),
    ),
    (
        "Date,Start time,End time|2024-01-01,08:00,09:00|2024-01-02,,10:00|2024-01-03,08:00,09:00",
        *(True, "no time of day", "--skip-rows 3", (2, 47)),
    ),
    (
        "Engine,Start,Stop,Event|A,0,100,1|A,200,350,1|A,350,900,0|B,0,220,1|B,220,400,0",
        *(True, "each row", "from=Start .*meter=Stop", (3, 800 + 400)),
    ),
    (
        "Hours,Inspected,Failed|100,100,5|200,95,8|300,87,12",
        *(True, "each row", "at_risk=Inspected", (25, 8 * 100 + 12 * 200 + 75 * 300)),
    ),
    (
        "Model,Machines,Average hours,Failures|A,10,1200,4|B,5,3000,7|C,8,800,0",
        *(True, "one machine or for several", "machine_count=Machines", (2, 12000 + 15000 + 6400)),
    ),
    (
        daily("Parkid,Asset,Date", lambda day: f"{7 + day % 2},Inverter,2024-01-{day:02}"),
        *(True, "several places", "site=Parkid", (12, 10 * 48 + 24)),
    ),
    (
        "Asset,Failure date,WO status|A,2024-01-13,CLOSE|A,2024-01-14,CAN|A,2024-01-17,CLOSE",
        *(True, "cancelled", "--drop 'WO status=can'", (2, 96)),
    ),
    (
        "Machine,Date,WO,Downtime (h)|A,2024-01-13,71,4|A,2024-01-14,71,6|A,2024-01-17,72,1",
        *(True, "several rows", "order=WO", (2, 96 - 10)),
    ),
    (
        "Hours,Removal reason|5,Cut|6,Rotation|9,Truck sold|12,NFF|20,Worn",
        *(True, "failures", "--failed-if (Cut,Worn|Worn,Cut)$", (2, 52)),
    ),
    (
        "Truck,Odometer,Downtime (days)|A,1000,1|A,4000,2|A,9000,1",
        *(False, "How long", "--time-unit miles", (3, 8000)),
    ),
]


@pytest.mark.parametrize(("text", "goes_on", "asks", "pasted", "gives"), DOUBTS)
def test_a_doubt_is_asked_about_and_a_choice_settles_it(ask, text, goes_on, asks, pasted, gives):
    log, questions = ask(text)
    assert (log is not None) == goes_on
    question = next(question for question in questions if asks in question.text)
    assert sum(choice.assumed for choice in question.choices) == goes_on
    if goes_on:  # the assumed choices are the reading that was taken
        assumed = [c.options for one in questions for c in one.choices if c.assumed]
        again, left = ask(text, **reduce(joined, assumed))
        assert (figures(again), left) == (figures(log), ())
    choice = next(choice for choice in question.choices if re.search(pasted, choice.shell))
    log, left = ask(text, **choice.options)
    assert figures(log) == gives
    assert question.text not in [other.text for other in left]


@pytest.mark.parametrize("text", [text for text, *_ in DOUBTS[::3]])
def test_each_choice_gives_what_it_says_from_the_shell_and_from_python(ask, saved, capsys, text):
    for choice in ask(text)[1][0].choices:
        options = eval(f"dict({choice.python})")
        assert (options, shlex.split(choice.shell)) == (choice.options, choice.args)
        if main(["analyze", str(saved(text)), "--json", *choice.args]) == 0:
            failures = json.loads(capsys.readouterr().out)["failures_logged"]
            assert f": {failures} failure" in choice.means or "reading" in choice.means
            assert ask(text, **options)[0] is not None
        else:  # another question is still open
            assert len(json.loads(capsys.readouterr().out)["questions"]) < len(ask(text)[1])


def test_all_that_is_open_is_asked_in_one_round(ask):
    text = "Installed;Removed;Status|01/02/2024;03/02/2024;a|01/02/2024;05/02/2024;b|?;06/02/2024;a"
    log, questions = ask(text)
    assert log is None
    order, status, fault = questions
    answers = order.choices[0].options | status.choices[0].options | fault.choices[0].options
    log, left = ask(text, **answers)
    assert (log["time"].tolist(), log["failed"].tolist(), left) == ([48, 96], [True, False], ())


def test_values_with_commas_quotes_and_dashes_survive_the_command_line(ask, saved, capsys):
    text = 'Hours,"Joe\'s status"\n5,"-worn, ""badly"""\n6,moved\n7,moved\n'
    for choice in ask(text)[1][0].choices:
        assert main(["analyze", str(saved(text)), "--json", *shlex.split(choice.shell)]) == 0
        assert f": {json.loads(capsys.readouterr().out)['failures']} failure" in choice.means


@pytest.mark.parametrize(
    "text",
    [
        "Hours,Status,Censored|5,F,0|6,S,1|9,F,0",  # two statuses that agree
        "Hours,Status,Position|5,F,left|6,S,right|9,F,left",
        "Hours,Site,Cost,Comment|5,N,100,new seal|6,S,300,|9,N,200,ask Ann",
        "Pit,Hours|a,1|a,3|a,6|b,2|b,4|b,7",
        "Installed,Removed|01/01/2024,02/02/2024",
        *(path.read_bytes() for path in sorted(EXAMPLES.glob("*.?sv"))),
    ],
    ids=range(10),
)
def test_nothing_is_asked_that_cannot_change_the_answer(ask, text):
    log, questions = ask(text)
    assert (len(log) > 0, questions) == (True, ())


def test_an_assumption_comes_first_everywhere(saved, capsys):
    path, question = saved(CENSOR), "Which rows are failures?"
    with pytest.warns(UserWarning, match=question) as caught:
        report = relia.analyze(path)
    assert caught[0].filename == __file__
    assert repr(report).startswith(question)
    assert report.to_html().index(question) < report.to_html().index("How the log was read")
    assert main(["analyze", str(path)]) == 0
    assert capsys.readouterr().out.startswith(question)
    assert report.to_dict()["questions"][0]["choices"][:2] == [
        {
            "means": "Under 'Censor', '0' means failed: 1 failure, 3 running, 1,270 h in all.",
            "args": ["--column", "running=Censor", "--failed-if", "0"],
            "assumed": True,
        },
        {
            "means": "Under 'Censor', '1' means failed: 3 failures, 1 running, 1,270 h in all.",
            "args": ["--column", "running=Censor", "--failed-if", "1"],
            "assumed": False,
        },
    ]


def test_strict_stops_on_any_question(saved, capsys):
    assert main(["analyze", str(saved(CENSOR)), "--json", "--strict"]) == 1
    stop = json.loads(capsys.readouterr().out)
    assert list(stop) == ["error", "questions"]
    assert [choice["assumed"] for choice in stop["questions"][0]["choices"]] == [False] * 3
    with pytest.raises(relia.DataError) as caught:
        relia.analyze(saved(CENSOR), strict=True)
    assert pickle.loads(pickle.dumps(caught.value)).questions == caught.value.questions != ()


def test_survivors_that_share_the_longest_time_show_which_way_round_a_status_is(ask):
    log, (question,) = ask("Hours,Censor|100,1|250,1|400,0|400,0|400,0")
    assert log["failed"].tolist() == [True, True, False, False, False]
    assert question.choices[0].assumed


def test_a_few_bad_rows_among_many_are_left_out_with_a_question(ask):
    log, (question,) = ask("Hours|x|" + "|".join(str(10 + n * n) for n in range(40)))
    assert (len(log), question.choices[0].args) == (40, ["--skip-rows", "2"])
    assert log.attrs["reading"].skipped == {"unusable Hours": (1, "2")}


def test_a_report_prints_on_a_console_with_a_narrow_code_page(monkeypatch):
    frame = pd.DataFrame({"Hours": [5, 8, 9, 13], "Cause": ["磨损", "Износ", "磨损", "usé"]})
    report = relia.analyze(frame)
    monkeypatch.setattr(sys, "stdout", console := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    print(report, report.reading, relia.read_log(frame), flush=True)
    assert "Hours -> time" in console.buffer.getvalue().decode("cp1252")


def test_rising_times_under_an_unknown_header_may_be_one_machines_ages(ask):
    text = "Xq|" + "|".join(str(10 * n * n) for n in range(1, 11))
    lives, (question,) = ask(text)
    history, _ = ask(text, **question.choices[1].options)
    assert (lives["time"].sum(), history["time"].sum()) == (3850, 1000)
    assert ask(text.replace("Xq", "Life"))[1] == ()


@pytest.mark.parametrize(
    "header, row, failures",
    [
        ("Truck,Hours at failure", lambda n: f"T1,{10 * n * n}", 10),
        ("Time,Event", lambda n: f"{10 * n * n},{'PM' if n % 4 == 0 else 'failure'}", 8),
    ],
)
def test_rising_times_beside_one_name_or_planned_work_may_be_its_ages(ask, header, row, failures):
    _, (question,) = ask(text := daily(header, row, 10))
    (choice,) = [choice for choice in question.choices if choice.options.get("start") == 0]
    assert figures(ask(text, **choice.options)[0]) == (failures, 1000)


def test_sorted_lives_with_survivors_raise_no_question(ask):
    assert ask(daily("Time,Status", lambda n: f"{10 * n * n},{'FS'[n % 4 == 0]}"))[1] == ()


def test_an_mttr_on_each_order_may_be_its_repair_time(ask):
    text = daily("Truck,Date,MTTR (h)", lambda day: f"{'AB'[day % 2]},2024-01-{day:02},{day / 2}")
    _, (question,) = ask(text)
    assert ask(text, **question.choices[1].options)[0]["downtime"].sum() == 39


def test_a_shutdown_lasts_until_its_recovery(ask):
    log, questions = ask(daily("Dryer no,Shutdown start,Recovery timestamp", stops))
    assert log["downtime"].sum() == 24 and not any("down each" in q.text for q in questions)


def test_a_calendar_year_is_not_taken_for_a_life(ask):
    log, _ = ask("year_of_manufacture,product_age|2001,16|2012,5|2008,9|2015,3")
    assert log["time"].sum() == 33
