"""Executed notebooks as HTML pages that need no network and no scripts."""

from functools import cache
from typing import Any

import ziamath
from markupsafe import Markup
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from relia.studies.ledger import VERDICTS
from relia.templating import render


@cache
def _formula(latex: str, inline: bool) -> str:
    formula = ziamath.Latex(latex, size=17, inline=inline)
    drop = f"vertical-align: {formula.getyofst():.1f}px"
    tag = Markup('<svg role="img" aria-label="{}" style="{}" ').format(latex, drop)
    return formula.svg().replace("<svg ", str(tag), 1)


class _Renderer(IPythonRenderer):
    def inline_math(self, body: str) -> str:
        return _formula(body, True)

    def block_math(self, body: str) -> str:
        return f'<span class="formula">{_formula(body, False)}</span>'


def _prose(source: str) -> Markup:
    ziamath.config.svg2 = False  # shared glyphs would clash between the formulas of one page
    ziamath.config.precision = 2
    return Markup(
        MarkdownWithMath(renderer=_Renderer(escape=False, exclude_anchor_links=True)).render(source)
    )


def _code(source: str) -> Markup:
    return Markup(highlight(source, PythonLexer(), HtmlFormatter()))


def _title(notebook: Any) -> str:
    return notebook.cells[0].source.partition("\n")[0].lstrip("# ")


def notebook_page(notebook: Any) -> str:
    colors = Markup(HtmlFormatter().get_style_defs(".highlight"))
    return render(
        "notebook.html",
        title=_title(notebook),
        cells=notebook.cells,
        prose=_prose,
        code=_code,
        colors=colors,
    )


def index_page(passed: list[tuple[str, str, Any, dict[str, Any]]], failed: dict[str, str]) -> str:
    """The verdict counts, then each notebook's opening cell, which holds its findings."""
    papers = [
        {
            "page": f"{stem}.html",
            "title": _title(notebook),
            "counts": record["counts"],
            "findings": _prose(notebook.cells[0].source.partition("\n")[2]),
        }
        for _, stem, notebook, record in passed
    ]
    totals = {name: sum(record["counts"][name] for *_, record in passed) for name in VERDICTS}
    return render(
        "index.html",
        title="Which published numbers hold?",
        papers=papers,
        totals=totals,
        failed=failed,
    )
