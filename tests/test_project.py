"""The docs' examples run, and the files that describe the project agree with one another."""

import ast
import doctest
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import nbformat
import pytest
import yaml
from packaging.requirements import Requirement

import relia
from relia.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
REQUIRED = [*PROJECT["project"]["dependencies"], *PROJECT["dependency-groups"]["dev"]]
MAY_IMPORT = {
    "life": set(),
    "repairable": {"life"},
    "systems": {"life"},
    "maintenance": {"life"},
    "logs": set(),
    "studies": {"plot"},
    "plot": {"life", "repairable", "systems", "maintenance"},
    "report": {"life", "repairable", "maintenance", "logs", "plot"},
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data" / "examples", tmp_path / "data" / "examples")
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    assert not doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples).failed
    for command in re.findall(
        r"^\S*relia ((?:analyze|init) .*)", "".join(blocks(page, "sh")), re.M
    ):
        assert main(shlex.split(command, comments=True)) == 0
    for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / link).exists()


def test_the_sixth_paper_page_works_as_written(tmp_path, monkeypatch, capsys):
    page, data = ROOT / "docs" / "papers.md", tmp_path / "data" / "pump_seals"
    data.mkdir(parents=True)
    for name, text in zip(["failures", "published", "notes"], blocks(page, "csv"), strict=True):
        (data / f"{name}.csv").write_text(text, "utf-8")
    cells = [
        nbformat.v4.new_markdown_cell("# 7. Pump seals"),
        *map(nbformat.v4.new_code_cell, blocks(page, "python")),
    ]
    (tmp_path / "notebooks").mkdir()
    nbformat.write(
        nbformat.v4.new_notebook(cells=cells), tmp_path / "notebooks" / "08_pump_seals.ipynb"
    )
    monkeypatch.chdir(tmp_path)
    assert main(["reproduce"]) == 0
    assert re.search(r"pump_seals +1 +0 +1 +1", capsys.readouterr().out)
    assert "pump_seals,The seals wear out." in Path("reproduction/claims.csv").read_text("utf-8")


def test_every_public_name_is_in_the_api_page():
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    names = [*relia.__all__, *relia.plot.__all__, *relia.studies.__all__]
    assert [name for name in names if not re.search(rf"`(\w+\.)?{name}\b", page)] == []


def test_the_conda_environment_agrees_with_pyproject():
    *conda, by_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    listed = {Requirement(line) for line in [*conda, *by_pip["pip"]] if line != "-e ."}
    assert "-e ." in by_pip["pip"]
    assert listed == set(
        map(Requirement, [*REQUIRED, f"python{PROJECT['project']['requires-python']}"])
    )


def test_the_lock_file_pins_every_requirement_within_its_range():
    pins = re.findall(r"^([\w.-]+)==(\S+)", (ROOT / "requirements.lock").read_text(), re.M)
    for needed in map(Requirement, [*REQUIRED, *PROJECT["dependency-groups"]["bench"]]):
        versions = [version for name, version in pins if name == needed.name]
        assert versions
        assert all(version in needed.specifier for version in versions)


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_point_one_way(package):
    for path in (ROOT / "relia" / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("relia."):
                assert node.module.split(".")[1] not in set(MAY_IMPORT) - MAY_IMPORT[package] - {
                    package
                }


def test_the_steps_of_reading_a_log_import_only_earlier_ones():
    steps = ["words", "files", "columns", "guessing"], ["words", "files", "columns", "layouts"]
    for order in steps:
        for place, step in enumerate(order):
            banned = {"guessing", "layouts", "checks", *order[place + 1 :]} - {step}
            for path in (ROOT / "relia" / "logs" / step).rglob("*.py"):
                imported = re.findall(r"from relia\.logs\.(\w+)", path.read_text("utf-8"))
                assert banned.isdisjoint(imported), path
