"""The library in a notebook: results that show themselves, and frames in and out."""

import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import nbformat
import pandas as pd
import polars as pl
import pytest
from matplotlib.figure import Figure
from nbclient import NotebookClient

import acceptance
from acceptance.resources import EXAMPLES
from tests.common import at

pytestmark = pytest.mark.slow

NOTEBOOK = Path(__file__).parents[1] / "docs" / "tour.ipynb"
each_library = pytest.mark.parametrize("library", [pd, pl], ids=["pandas", "polars"])


@pytest.fixture(scope="module")
def plan():
    requirement = acceptance.Requirement(mtbf_good=2000, mtbf_bad=1000, alpha=0.1, beta=0.1, unit="$h$ <b>")
    return acceptance.design_plan(requirement, title="<script>")


def test_a_result_shows_its_explanation(plan):
    assert "Demonstrates an MTBF of at least 1,000 $h$ <b> at 90% confidence." in str(plan)
    page = plan._repr_html_()
    assert (page.count("<svg"), "<script>" in page, "<b>" in page) == (3, False, False)
    assert repr(plan).startswith("Plan(kind='optimal'")


def test_a_result_plots_on_the_axes_that_it_is_given(plan):
    figure = Figure()
    axes = figure.add_subplot()
    assert plan.plot(ax=axes) is axes
    assert (axes.get_xlabel(), axes.xaxis.label.get_parse_math()) == ("Total test time ($h$ <b>)", False)
    assert max(x for line in axes.lines for x in line.get_xdata()) >= plan.max_length
    with pytest.raises(acceptance.AcceptanceError, match="has no chart"):
        acceptance.handbook_plans().plot(axes)


@each_library
def test_tables_come_out_as_numbers(plan, library):
    tables = plan.tables()
    _, _, accept_at = (table := library.DataFrame(tables["Decision table"])).columns
    assert list(table[accept_at])[:-1] == list(plan.boundary.accept_at[:-1])
    curve = library.DataFrame(tables["Operating characteristic and expected test time"])
    assert list(curve["Probability of acceptance"]) == pytest.approx(
        plan.accept_probability(list(curve["True MTBF"]))
    )


@each_library
@pytest.mark.parametrize("name", ["pump", "hinge", "igniter"])
def test_a_frame_is_read_as_its_file_is(library, name, run):
    run("plan", EXAMPLES / f"{name}.toml", "--kind", "single-stage", "-o", "plan.json")
    plan, log = acceptance.read_plan("plan.json"), EXAMPLES / f"{name}-accept.csv"
    frame = pd.read_csv(log, comment="#") if library is pd else pl.read_csv(log, comment_prefix="#")
    ours, theirs = (acceptance.decide_log(plan, source) for source in (frame, log))
    assert [line.event for line in ours.lines] == [line.event for line in theirs.lines] != []


@each_library
@pytest.mark.filterwarnings("ignore:the frame. there is no status column")
def test_typed_cells_have_one_reading(library):
    frame = library.DataFrame({"time": [1.234, 2.5, 1e-7, 4e15], "failed": [True, True, False, True]})
    data = acceptance.read_life_data(frame)
    assert (sorted(data.lower), data.failures) == ([1e-7, 1.234, 2.5, 4e15], 3)
    durations = acceptance.read_life_data(
        library.DataFrame({"time": [timedelta(days=2), timedelta(minutes=90)]})
    )
    assert (sorted(durations.lower), durations.unit) == ([1.5, 48], "h")
    with pytest.raises(acceptance.AcceptanceError, match="the frame, row 3"):
        acceptance.read_life_data(library.DataFrame({"time": [1.0, float("nan")], "status": ["F", "F"]}))


@each_library
@pytest.mark.parametrize(
    ("analysis", "name"),
    [
        ("fit_life", "bearing-life"),
        ("competing_risks", "pump-causes"),
        ("life_table", "bearing-life"),
        ("availability", "compressor-service"),
    ],
)
def test_an_analysis_takes_a_file_or_a_frame(library, analysis, name):
    path, analyse = EXAMPLES / f"{name}.csv", getattr(acceptance, analysis)
    frame = pd.read_csv(path, comment="#") if library is pd else pl.read_csv(path, comment_prefix="#")
    assert analyse(frame).to_dict() == analyse(path).to_dict()


def test_a_named_index_is_a_column_and_a_frame_is_always_new(tmp_path):
    plan = acceptance.staged_plan(acceptance.Requirement(p_bad=0.1), [(22, 0)])
    trial = acceptance.Trial.start(tmp_path / "a.trial", plan)
    for serials in ("AB", "CD"):
        frame = pd.DataFrame({"unit": list(serials), "result": "pass"}).set_index("unit")
        receipt = acceptance.import_log(trial, frame)
    assert (at(receipt), receipt.last.event.unit) == (("continue", 4, 0), "D")
    acceptance.write_log(trial, tmp_path / "log.csv")
    acceptance.write_log(plan, tmp_path / "blank.xlsx")
    assert at(acceptance.decide_log(plan, tmp_path / "log.csv").status) == at(receipt)
    assert (tmp_path / "blank.xlsx").read_bytes().startswith(b"PK")


def test_neither_library_is_loaded_by_ours():
    script = (
        "import sys, acceptance; [getattr(acceptance, name) for name in acceptance.__all__]; "
        "print(*sys.modules)"
    )
    assert not {"pandas", "polars"} & set(
        subprocess.check_output([sys.executable, "-c", script], text=True).split()
    )


def test_the_example_notebook_is_stored_clean_and_runs(tmp_path):
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [kind for cell in cells for output in cell.outputs for kind in output.get("data", ())]
    assert (shown.count("text/html") >= 4, "image/png" in shown) == (True, True)
