"""The notebooks as saved, and the student's edition as it runs."""

from pathlib import Path

import nbformat
import pytest

from relia.cli import main
from relia.studies.execution import execute, outputs, read
from relia.studies.paths import papers

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
# Catches each slider's function, and draws it at both ends and in the middle.
SPY = """
import relia.studies
sliders, real = [], relia.studies.slider
def spy(draw, label, values, *, start):
    sliders.append((draw, list(values)))
    real(draw, label, values, start=start)
relia.studies.slider = spy
"""
TRY_SLIDERS = """
((draw, values),) = sliders
pictures = set()
for value in (values[0], values[len(values) // 2], values[-1]):
    ax = draw(value)
    assert f"{value:,}" in ax.get_title("left") and ax.get_xlabel() and ax.get_ylabel()
    drawn = [line.get_ydata() for line in ax.lines] + [[bar.get_height()] for bar in ax.patches]
    pictures.add(str(drawn))
assert len(pictures) == 3
"""


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_saved_with_outputs_for_nbval_to_compare(path):
    notebook = read(path)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert path.stat().st_size < 1_500_000
    assert not [
        o for o in outputs(notebook) if o.output_type == "error" or o.get("name") == "stderr"
    ]
    assert tagged(notebook, "nbval-ignore-output") == tagged(notebook, "slider")
    for cell in code:
        if cell.source.endswith("plt.show()") or cell in tagged(notebook, "slider"):
            assert any("image/png" in output.get("data", {}) for output in cell.outputs)


@pytest.mark.parametrize("paper", papers(ROOT))
def test_the_worked_solutions_get_the_listed_answers(paper):
    solutions = tagged(read(papers(ROOT)[paper]), "solution")
    checked = [cell for cell in solutions if "study.check" in cell.source]
    assert len(solutions) > len(checked) >= 2
    assert all(cell.outputs[-1].text.startswith("Correct") for cell in checked)


@pytest.fixture(scope="module")
def student(tmp_path_factory):
    folder = tmp_path_factory.mktemp("student")
    assert main(["init", str(folder), "--student"]) == 0
    return folder


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_the_student_edition_runs_unanswered_and_its_slider_draws(student, path):
    notebook, is_paper = read(student / "notebooks" / path.name), path in papers(ROOT).values()
    assert not tagged(notebook, "solution")
    assert "Correct" not in nbformat.writes(notebook).replace("Corrected", "")
    if is_paper:
        notebook.cells = [
            nbformat.v4.new_code_cell(SPY),
            *notebook.cells,
            nbformat.v4.new_code_cell(TRY_SLIDERS),
        ]
    printed = "".join(
        output.get("text", "") for output in outputs(execute(notebook, student / "notebooks"))
    )
    assert printed.count("not answered yet") >= 2 * is_paper


def test_the_student_edition_hides_the_numeric_answers(student):
    name = Path("data/bulldozer_rollers/answers.csv")
    assert ",1175," in (ROOT / name).read_text("utf-8")
    assert ",1175," not in (student / name).read_text("utf-8")


def test_init_never_overwrites(tmp_path, capsys):
    (tmp_path / "notebooks").mkdir()
    (mine := tmp_path / "notebooks" / NOTEBOOKS[0].name).write_text("my work")
    assert main(["init", str(tmp_path)]) == 0
    assert mine.read_text() == "my work"
    assert f"Kept your {mine}" in capsys.readouterr().out
    assert (tmp_path / "notebooks" / NOTEBOOKS[1].name).read_bytes() == NOTEBOOKS[1].read_bytes()
