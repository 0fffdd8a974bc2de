"""Reports on simulated logs, checked against scipy and against how the logs were simulated."""

import base64
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import relia
from relia.cli import main
from relia.report.results.machines import judge_trend

EXAMPLES = Path(__file__).parents[2] / "data" / "examples"
LIVES = np.random.default_rng(0).weibull(3, 24).round(3) * 1000
COSTS = {"preventive_cost": 1, "failure_cost": 5, "horizon": 5000}


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


@pytest.mark.parametrize(
    ("name", "layout", "analysis"),
    [
        ("workorders.xlsx", "work_orders", "life_distribution"),
        ("crusher_failures.csv", "between_failures", "power_law"),
        ("hose_dates.csv", "service_dates", "life_distribution"),
        ("idler_inspections.csv", "grouped", "life_distribution"),
        ("pump_lives.csv", "lives", "life_distribution"),
        ("teeth_by_pit.tsv", "wide", "life_distribution"),
    ],
)
def test_each_example_gets_its_analysis_and_a_self_contained_page(name, layout, analysis):
    report = relia.analyze(EXAMPLES / name, **COSTS)
    summary, page = strict(report.to_json()), report.to_html()
    assert (summary["layout"], summary["analysis"]) == (layout, analysis)
    assert (summary["weibull"] is None) == (analysis == "power_law")
    assert summary["replacement"]
    assert summary["spares"] or summary["forecast"]
    assert page.index("What to do") < page.index("<img") < page.index("How the log was read")
    assert not re.search(r'(src|href)="(?!data:)|<script', page)
    assert "nan" not in re.findall(r"\w+", repr(report))


def test_json_matches_scipy_and_is_the_same_each_run(tmp_path, capsys):
    pd.DataFrame({"Hours": np.minimum(LIVES, 1100), "Failed": LIVES < 1100}).to_csv(
        path := tmp_path / "a.csv", index=False
    )
    runs = [(main(["analyze", str(path), "--json"]), capsys.readouterr().out) for _ in range(2)]
    assert runs[0] == runs[1]
    summary = strict(runs[0][1])
    shape, _, scale = stats.weibull_min.fit(
        stats.CensoredData.right_censored(np.minimum(LIVES, 1100), LIVES >= 1100), floc=0
    )
    assert summary["weibull"] == approx({"shape": shape, "scale": scale}, rel=1e-4)
    assert (summary["failures"], summary["suspensions"]) == (
        (LIVES < 1100).sum(),
        (LIVES >= 1100).sum(),
    )
    assert (summary["total_time"], summary["trend"]) == (
        approx(np.minimum(LIVES, 1100).sum()),
        None,
    )


def test_the_truck_papers_table_gives_the_figures_computed_apart_from_relia():
    table = pd.read_csv(EXAMPLES.parent / "haul_trucks" / "failures.csv")
    summary = relia.analyze(table).to_dict()
    assert summary["trend"]["pvalue"] == approx(0.13, abs=0.005)
    assert summary["weibull"] == approx({"shape": 1.211, "scale": 748.9}, rel=5e-4)
    assert (summary["mtbf"]["estimate"], summary["availability"]["estimate"]) == approx(
        (18364 / 26, 18364 / 18719)
    )


def test_wearing_parts_across_a_fleet_are_seldom_taken_for_a_trend():
    verdicts = []
    for ages in np.cumsum(np.random.default_rng(1).weibull(3, (20, 150, 9)), axis=2):
        orders = pd.DataFrame({"machine": np.nonzero(ages < 3)[0], "meter": ages[ages < 3]})
        laplace, _, found = judge_trend(relia.read_log(orders, start=0, end=3))
        verdicts.append((laplace.pvalue < 0.05, found))
    by_laplace_alone, by_the_report = np.sum(verdicts, axis=0)
    assert (by_laplace_alone, by_the_report <= 3) == (20, True)


def test_the_simulated_wear_out_cause_is_found_among_the_others():
    table = relia.analyze(EXAMPLES / "workorders.xlsx").tables["by_cause"]
    assert table.loc["Brakes", "shape_lower"] < 3 < table.loc["Brakes", "shape_upper"]
    assert table.loc["Hydraulics", "shape_lower"] < 1 < table.loc["Hydraulics", "shape_upper"]


@pytest.mark.parametrize(
    ("columns", "says"),
    [
        ({"hours": ["1000+", "2000+"]}, "at least 1,001 h"),  # 3000 / −ln 0.05
        ({"hours": [500]}, "3 or more failures"),
        ({"hours": [0]}, "3 or more failures"),
        ({"hours": [10, 10, 10]}, "scatter of lives is unknown"),
        ({"hours": [0, 10, 20, 35]}, "Row 0 failed at exactly 0"),
        ({"tbf": [5, 9], "ttr": [1, 2]}, "too few failures to test"),
        ({"tbf": [0, 5, 9, 0, 3, 8]}, "exactly 0"),
        ({"machine": ["a", "b"], "meter": [5, 9]}, "No operating time"),
        ({"from": [0], "to": [10], "count": [5]}, "Nothing can be said"),
    ],
)
def test_thin_logs_say_what_cannot_be_concluded(columns, says):
    report = relia.analyze(pd.DataFrame(columns), **COSTS)
    assert says in " ".join(report.findings)
    assert strict(report.to_json())["weibull"] is None
    assert "Findings" in report.to_html()


def test_one_thin_group_does_not_sink_the_rest():
    table = relia.analyze(pd.DataFrame({"hours": LIVES, "site": ["a"] * 23 + ["b"]})).tables[
        "by_group"
    ]
    assert table.loc["a", "shape"] == approx(stats.weibull_min.fit(LIVES[:23], floc=0)[0], rel=1e-4)
    assert "3 or more" in table.loc["b", "note"]


def test_pooling_many_suspensions_leaves_the_fit_as_it_was():
    rng = np.random.default_rng(0)
    life, stop = rng.weibull(3, 8000), rng.uniform(0.01, 0.3, 8000)
    report = relia.analyze(
        pd.DataFrame({"time": np.minimum(life, stop), "failed": life < stop}), dist="weibull"
    )
    assert len(report.fit.life.time) < 3000
    assert report.fit.params == approx(report.to_dict()["weibull"], rel=1e-4)


def test_a_tidy_table_can_be_filtered_but_not_within_a_history():
    log = relia.read_log(EXAMPLES / "workorders.xlsx")
    one = log[log["machine"] == "T1"]
    assert relia.analyze(one).to_dict()["total_time"] == approx(one["time"].sum())
    with pytest.raises(relia.DataError, match="whole machines"):
        relia.analyze(log[log["cause"] == "Brakes"])


def test_a_users_text_stays_text(tmp_path):
    names = ["<script>alert(1)</script>", r"$\bad{$", "=1+1", "\x1b[31m_red"]
    report = relia.analyze(pd.DataFrame({"<b>hours": LIVES, "cause": names * 6}))
    page = report.to_html()
    assert "<script" not in page
    assert "<b>" not in page
    assert "\x1b" not in repr(report)
    drawn = "".join(base64.b64decode(svg).decode() for svg in re.findall(r'base64,([^"]+)', page))
    assert r"$\bad{$" in drawn
    assert "<script" not in drawn
    report.save_tables(tmp_path)
    assert "'=1+1" in pd.read_csv(tmp_path / "pareto.csv")["cause"].tolist()


def test_the_input_is_never_overwritten(tmp_path, capsys):
    (path := tmp_path / "life.csv").write_text(text := "Hours\n5\n7\n8\n")
    (alias := tmp_path / "alias.html").hardlink_to(path)
    for output in (["--out", str(path)], ["--out", str(alias)], ["--tables", str(tmp_path)]):
        assert main(["analyze", str(path), *output]) == 1
        assert "never overwritten" in capsys.readouterr().err
    assert path.read_text() == text


@pytest.mark.parametrize(
    "arguments",
    [
        ["missing.csv"],
        ["pump_lives.csv", "--failure-cost", "5"],
        ["pump_lives.csv", "--column", "time=Age"],
        ["pump_lives.csv", "--level", "95"],
    ],
)
def test_the_command_line_fails_with_a_message(arguments, capsys):
    assert main(["analyze", str(EXAMPLES / arguments[0]), *arguments[1:], "--json"]) == 1
    captured = capsys.readouterr()
    assert captured.err.startswith("relia: ")
    assert strict(captured.out) == {"error": captured.err[7:].strip(), "questions": []}


def test_too_many_groups_are_refused():
    log = pd.DataFrame({"hours": np.arange(1001) + 5, "site": [f"s{i}" for i in range(1001)]})
    with pytest.raises(relia.DataError, match="1,001 groups"):
        relia.analyze(log, columns={"group": "site"})
