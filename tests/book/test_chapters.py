"""The shape that every committed chapter keeps."""

import re
from pathlib import Path

import nbformat
import pytest

BOOK = Path(__file__).parents[2] / "book"
LONGEST_CELL = 30
DECIMAL = r"(?<![\w.])\d+\.\d+"


@pytest.fixture(params=sorted(BOOK.glob("chapters/*.ipynb")), ids=lambda p: p.stem)
def cells(request):
    return nbformat.read(request.param, as_version=4).cells


def prose(cells):
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def code(cells):
    return [cell for cell in cells if cell.cell_type == "code"]


def printed(cell):
    return "\n".join(
        output.get("text") or "\n".join(output.data.values()) for output in cell.outputs
    )


def test_length_fits_an_hour(cells):
    assert 1800 <= len(re.findall(r"\b[A-Za-z][\w']*\b", prose(cells))) <= 3500


def test_no_markup_that_jupyterlab_would_show_raw(cells):
    assert not re.findall(r"```\{|^:::|\{[\w:]+\}`|^\(\S+\)=$", prose(cells), re.M)


def test_no_sentence_wraps_into_a_numbered_list(cells):
    assert not re.findall(r"\w\n1\. .*", prose(cells))


def test_citations_are_in_the_bibliography(cells):
    known = re.findall(r"@\w+\{(\w+),", (BOOK / "reference/references.bib").read_text())
    cited = set(re.findall(r'data-cite="([^"]*)"', prose(cells)))
    assert cited and cited <= set(known)


def test_no_wall_of_code(cells):
    assert not [c.source for c in code(cells) if c.source.count("\n") >= LONGEST_CELL]


def test_outputs_are_stored_without_pictures_or_errors(cells):
    for cell in code(cells):
        assert cell.execution_count, cell.source
        assert not re.search(r"image/(png|jpeg)", str(cell.outputs)), cell.source
        for output in cell.outputs:
            assert output.output_type != "error" and output.get("name") != "stderr"


def test_every_figure_has_alt_text(cells):
    drawing = [cell for cell in code(cells) if "<Figure" in printed(cell)]
    assert drawing
    assert not [cell.source for cell in drawing if not cell.metadata.get("alt")]


def test_two_sliders_each_follow_a_prediction(cells):
    sliders = sum("<sliders" in printed(cell) for cell in code(cells))
    assert prose(cells).count("**Predict, then slide.**") >= sliders >= 2


def test_four_exercises_have_folded_solutions_that_assert(cells):
    solutions = [c for c in cells if "solution" in c.metadata.get("tags", [])]
    assert len(solutions) >= prose(cells).count("### Exercise") >= 4
    for cell in solutions:
        assert "assert" in cell.source and cell.metadata.jupyter.source_hidden


def test_decimals_in_the_prose_stand_in_the_code_or_its_output(cells):
    """nbval pins the outputs; this ties the sentences to them."""
    shown = "\n".join(
        cell.source
        + "\n"
        + re.sub(r'<div class="ifdlab-scorecard">.*', "", printed(cell))
        for cell in code(cells)
    )
    found = re.findall(r"\d+\.?\d*(?:e[-+]?\d+)?", shown)
    values = {float(n) for n in found} | {float(n.split("e")[0]) for n in found}
    values |= {100 * value for value in values}

    def is_shown(text):
        half_a_digit = 0.5001 * 10.0 ** -len(text.split(".")[1])
        return any(abs(value - float(text)) <= half_a_digit for value in values)

    assert not [
        text for text in re.findall(DECIMAL, prose(cells)) if not is_shown(text)
    ]
