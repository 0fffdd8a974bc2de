"""Dates, times of day and durations, however they are typed. The logs are made up, and the figures
worked out by hand."""

import pandas as pd
import pytest

from relia.logs.words.durations import duration_in_hours
from relia.logs.words.moments import match_date

STOPS = pd.to_datetime(["2024-03-13 08:05", "2024-03-15 20:35", "2024-04-02 14:35"])
GAPS = [60.5, 426]


def gaps(log):
    return log["time"].dropna().tolist()


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y %b %d %I:%M:%S %p",
        "%a %b %d %H:%M:%S EST %Y",
        "%H:%M %d.%m.%Y",
        "%d.%m.%Y klo %H.%M",
        "%d/%m/%y às %H:%M",
        "%m/%d/%Y %H%M",
        "%Y-%m-%d-%H.%M.%S.000000",
        "%Y%m%d%H%M",
        "%Y%m%dT%H%M%S",
        "%Y年%m月%d日 %H时%M分",
        "%Y년 %m월 %d일 %H:%M",
    ],
)
def test_a_day_and_a_time_either_way_round(read, spelling):
    rows = [f"P1;{stop.strftime(spelling)}" for stop in STOPS]
    assert gaps(read("|".join(["Pump;Failure date", *rows]))) == pytest.approx(GAPS)


def test_halves_of_the_day_in_korean(read):
    stops = ["2024-03-13 오전 8:05:00", "2024-03-15 오후 8:35:00", "2024-04-02 오후 2:35:00"]
    assert gaps(read("|".join(["Failure date", *stops]))) == pytest.approx(GAPS)


@pytest.mark.parametrize(
    "days",
    [
        ("30 Agustus 2023", "9 Desember 2023"),
        ("30 de agosto de 2023", "9 de diciembre de 2023"),
        ("30 Ağustos 2023", "9 Aralık 2023"),
        ("30 августа 2023", "9 декабря 2023"),
        ("30.08.2023 г.", "09.12.2023г."),
    ],
)
def test_days_in_other_languages(read, days):
    assert gaps(read("|".join(["Failure date", *days]))) == [24 * (1 + 30 + 31 + 30 + 9)]


@pytest.mark.parametrize(
    "text",
    [
        "March 2024",
        "12 bolts, 2024",
        "PM 2024-13",
        "10.20.30.40",
        "2024-03-13-0001",
        "12-13 Feb 2024",
        "CV-10-01-2001",
        "LOT 2024-01-05",
    ],
)
def test_what_names_no_day_is_no_date(text):
    assert match_date(text) is None


def test_unix_times_need_no_header(read):
    rows = [f"sw1,{stop.timestamp():.0f},{stop.timestamp() + 1800:.0f}" for stop in STOPS]
    log = read("|".join(["device,down_ts,up_ts", *rows]))
    assert gaps(log)[:2] == pytest.approx([60, 425.5])


def test_the_year_comes_first_if_the_last_number_runs_through_the_days(read):
    days = pd.date_range("2019-01-22", periods=30, freq="11D")
    log = read("|".join(["Failure date", *days.strftime("%y-%m-%d")]))
    assert set(gaps(log)) == {24 * 11}
    assert any("year first" in note for note in log.attrs["reading"].notes)


def test_the_year_stays_last_in_a_log_of_many_years(read):
    days = pd.date_range("2001-01-22", periods=30, freq="290D")
    assert set(gaps(read("|".join(["Failure date", *days.strftime("%d-%m-%y")])))) == {24 * 290}


def test_dates_that_cannot_be_read_do_not_leave_the_numbers_as_lives(ask):
    rows = [f"{700 + 13 * n},L{n % 3},2024 QQ {n + 1} 10:15" for n in range(9)]
    assert ask("|".join(["Kvota,Lift,Out of service", *rows]))[0] is None


@pytest.mark.parametrize("spelling", ["%H:%M", "%H.%M", "%H%M", "%H-%M"])
def test_times_of_day_are_known_by_their_values(ask, spelling):
    stops = pd.date_range("2024-01-13 07:05", periods=16, freq="2921min")
    ends = stops + pd.Timedelta(minutes=90)
    rows = [
        f"{stop:%Y-%m-%d};{stop.strftime(spelling)};{end.strftime(spelling)}"
        for stop, end in zip(stops, ends, strict=True)
    ]
    log, _ = ask("|".join(["Date;Time down;Time up", *rows]))
    assert log["downtime"].dropna().tolist() == pytest.approx([1.5] * 16)
    assert gaps(log)[:15] == pytest.approx([(2921 - 90) / 60] * 15)


def test_short_stops_under_time_down_stay_durations(ask, lines):
    text = lines("Date,Time down", lambda n: f"2024-01-{n + 1:02},{n % 3}:{10 + n}")
    assert ask(text)[0]["downtime"].iloc[0] == pytest.approx(10 / 60)


@pytest.mark.parametrize(
    "text", ["PT26H30M", "P1DT2H30M", "1d 02:30", "26h 30'", "26 t 30 min", "1天2小时30分"]
)
def test_durations(text):
    assert duration_in_hours(text) == 26.5


def test_a_rough_number_is_that_number(read):
    log = read("Failure date,Downtime (min)|2024-01-13,~30|2024-02-14,approx. 90|2024-03-15,60")
    assert log["downtime"].dropna().tolist() == [0.5, 1.5, 1]


def test_a_downtime_in_unknown_words_is_not_passed_over(ask, lines):
    _, questions = ask(lines("Date,Repair time", lambda n: f"2024-01-{n + 1:02},{n + 2} vakti"))
    assert any("'Repair time'" in question.text for question in questions)


@pytest.mark.parametrize("lower, upper", [(".", "."), ("*", "*"), ("0", "-1")])
def test_open_bounds_as_other_programs_write_them(read, lower, upper):
    log = read(f"Lower,Upper|{lower},10|10,20|20,35|30,{upper}")
    assert log["time"].tolist() == [0, 10, 20, 30]
    assert log["failed"].tolist() == [True, True, True, False]


@pytest.mark.parametrize("spelling", ["{} |-- {}", "]{} ; {}]", "[{}, {})", "{}~{}", "{} a {}"])
def test_classes_of_age(read, spelling):
    classes = [(0, 200, 3), (200, 400, 9), (400, 600, 5)]
    rows = [f"{spelling.format(low, high)}\t{count}\n" for low, high, count in classes]
    log = read("Hours\tFailures\n" + "".join(rows))
    assert log[["time", "upper", "count"]].to_numpy().tolist() == list(map(list, classes))


@pytest.mark.parametrize(
    "page, text",
    [
        ("cp1254", "Arıza Tarihi;Bakım Türü|13.01.2024;Arıza|23.01.2024;Planlı|25.01.2024;Arıza"),
        ("gb18030", "故障日期;维修类型|2024-01-13;故障|2024-01-23;预防|2024-01-25;故障"),
    ],
)
def test_the_code_page_is_the_one_that_gives_known_words(ask, page, text):
    log, _ = ask(text.replace("|", "\n").encode(page))
    assert log["failed"].sum() == 2
    assert any(page in note for note in log.attrs["reading"].notes)
