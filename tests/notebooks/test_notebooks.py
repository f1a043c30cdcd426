"""Run each notebook afresh, and check its key figures against values worked out without opcheck."""

import json
import re
import sys
from fractions import Fraction
from pathlib import Path

import nbformat
import numpy as np
import pytest
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from mining_support import breast_cancer, exhaustive, iris
from nbclient import NotebookClient
from scipy.optimize import linprog  # comes with scikit-learn

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
ALL = sorted(NOTEBOOKS.glob("*.ipynb"))
# The paper's counts, but for the minimum, Schweizer-Sklar and I_2, which are from an exhaustive search.
IRIS_COUNTS, WDBC_COUNTS = [17, 19, 19, 19, 15, 32, 39], [49, 51, 57, 57, 25, 84, 67]


def read(name):
    return nbformat.read(NOTEBOOKS / name, as_version=4)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def pictures(notebook):
    return sum("image/png" in output.get("data", {}) for output in outputs(notebook))


def noise(notebook):
    return [output for output in outputs(notebook) if output.output_type == "error" or output.get("name") == "stderr"]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a notebook and then the cells `after`, and returns the values of the expressions `wanted`."""
    for variable in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, str(tmp_path / variable))
    for variable in ("OPCHECK_DATA", "MPLBACKEND"):
        monkeypatch.delenv(variable, raising=False)
    folder = tmp_path / "empty"
    folder.mkdir()

    def run(name, *, after=(), **wanted):
        notebook = read(name)
        own, entries = len(notebook.cells), ", ".join(f"{key!r}: {value}" for key, value in wanted.items())
        report = f"import json, sys; print(json.dumps([sys.prefix, {{{entries}}}]))"
        notebook.cells += map(nbformat.v4.new_code_cell, [*after, report])
        # With no folder of kernels to search, "python3" is ipykernel on this interpreter.
        manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        client = NotebookClient(notebook, manager, timeout=600, resources={"metadata": {"path": folder}})
        client.execute(cleanup_kc=True)
        prefix, values = json.loads("".join(output.text for output in notebook.cells[-1].outputs))
        assert prefix == sys.prefix
        assert noise(notebook) == []
        assert list(folder.iterdir()) == []
        del notebook.cells[own:]
        assert pictures(notebook) == pictures(read(name)) > 0
        return values

    return run


@pytest.mark.parametrize("path", ALL, ids=lambda path: path.stem)
def test_a_notebook_is_saved_from_one_clean_run(path):
    notebook = read(path.name)
    nbformat.validate(notebook)
    order = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert order == list(range(1, len(order) + 1))
    assert noise(notebook) == []
    for output in outputs(notebook):
        output.get("data", {}).pop("image/png", None)
    assert not re.findall(r"(?<![\w<.)])/(?:home|Users|tmp|var|usr|work)/\S*", json.dumps(notebook))
    for link in re.findall(r"\]\(([^)#]+)", " ".join(c.source for c in notebook.cells if c.cell_type == "markdown")):
        assert (NOTEBOOKS / link).exists()


def test_the_notebooks_are_small():
    assert 0 < sum(path.stat().st_size for path in ALL) < 1_500_000


@pytest.mark.slow
def test_tour(run):
    found = run(
        "1-tour.ipynb",
        verdicts="[square.verdict, root.verdict, fodor.verdict]",
        tc="dict(witness)",
        mtc="dict(fodor.properties['MTC'].witness)",
        gmp="pair.gmp([0.5, 1], [1, 0.5]).tolist()",
    )
    assert found["verdicts"] == ["proved", "refuted", "refuted"]
    assert found["gmp"] == pytest.approx([0.5, 0.25])
    x, y = (Fraction(found["tc"][name]) for name in "xy")
    assert x**2 * y > y**2  # x*sqrt(y) > y

    def fodor_gmp(x, y):
        implied = 1 if x <= y else max(1 - x, y)
        return min(x, implied) if x + implied > 1 else 0

    x, x2, y = (Fraction(found["mtc"][name]) for name in ("x", "x2", "y"))
    assert x < x2 and fodor_gmp(x, y) > fodor_gmp(x2, y)


@pytest.mark.slow
def test_new_family(run):
    found = run(
        "2-new-family.ipynb",
        adequate="[bool(region.adequate.subs('p', p)) for p in (0.499, 0.5, 0.75, 1, 1.001)]",
        undecided="str(region.undecided)",
        verdict="certificate.verdict",
        gmp="float(certificate.export(p=0.5).gmp(0.81, 0.5))",
        consequents="sorted({rule['consequent']['species'] for rule in rules})",
        left="[os.path.exists(folder.name), 'bent' in [known.name for known in opcheck.operators('implication')]]",
    )
    assert found["adequate"] == [False, True, True, True, False]
    assert (found["undecided"], found["verdict"]) == ("False", "proved")
    assert found["gmp"] == pytest.approx(0.81 - 0.9 * 0.5)
    assert "setosa" in found["consequents"]
    assert found["left"] == [False, False]


@pytest.mark.slow
def test_paper_on_the_bundled_data_and_on_a_folder(run, tmp_path):
    data = tmp_path / "data"
    data.mkdir()
    iris().to_csv(data / "flowers.csv", index=False)
    (data / "notes.txt").write_text("not a table")
    switch = f"bundled, bundled_similarity = counts, similarity; os.environ['OPCHECK_DATA'] = {str(data)!r}"
    again = [cell.source for cell in read("3-paper.ipynb").cells if "data" in cell.metadata.get("tags", [])]
    found = run(
        "3-paper.ipynb",
        after=[switch, *again],
        verdicts="propositions[['TC', 'MTC', 'adequate']].values.tolist()",
        adequate="str(region.adequate)",
        directions="directions.values.tolist()",
        bundled="bundled.to_dict('list')",
        folder="counts.to_dict('list')",
        similarity="bundled_similarity.loc['product, I_Y', 'Łukasiewicz, I_2']",
    )
    fails_tc, fails_mtc = ["refuted", "proved", "refuted"], ["proved", "refuted", "refuted"]
    assert found["verdicts"] == [["proved"] * 3] * 5 + [fails_tc, fails_mtc, fails_mtc]
    assert found["adequate"] == "p >= 1"

    def both_ways(gmp):
        a, b = memberships([42])
        return [gmp(u, v).mean() / scale for u, v in ((a, b), (b, a)) for scale in (1, u.mean())]

    gmps = {0: np.multiply, 1: np.minimum, 2: np.minimum, 4: lambda x, y: x * y**2, 5: lambda x, y: x * y**0.01}
    for row, gmp in gmps.items():
        assert found["directions"][row] == pytest.approx(both_ways(gmp))
    assert found["directions"][0] == pytest.approx([0.23, 0.63, 0.23, 0.62], abs=0.005)  # the paper's table
    assert found["bundled"] == {"iris": IRIS_COUNTS, "wdbc": WDBC_COUNTS}
    assert found["folder"] == {"flowers": IRIS_COUNTS}

    def jaccard(table):
        one, other = (exhaustive(table, name, 0.3, 0.8, 3, coverage=0.3).keys() for name in ("product", "square"))
        return len(one & other) / len(one | other)

    assert found["similarity"] == pytest.approx((jaccard(iris()) + jaccard(breast_cancer())) / 2)


def memberships(seeds):
    """The degrees of A High and B High in the directional experiment."""
    rows = []
    for seed in seeds:
        random = np.random.RandomState(seed)
        a = random.uniform(0, 100, 1000)
        table = np.column_stack([a, random.uniform(np.where(a > 70, 70, 0), 100)])
        median, upper = np.percentile(table, [50, 75], axis=0)
        rows.append(np.clip((table - median) / (upper - median), 0, 1))
    return np.concatenate(rows).T


def largest_gap_on_a_grid(a, b, n):
    """The notebook's bound by another method: a linear programme in the values of G at the grid's points."""
    index = np.arange((n + 1) ** 2).reshape(n + 1, n + 1)
    gain, loss = (
        np.bincount(index[to_grid(n * x).astype(int), to_grid(n * y).astype(int)], minlength=index.size)
        for to_grid, x, y in ((np.ceil, a, b), (np.floor, b, a))
    )
    unit = np.eye(index.size)
    falls = np.concatenate([unit[along[:-1].ravel()] - unit[along[1:].ravel()] for along in (index, index.T)])
    limits = [(i / n if j == n else 0, min(i, j) / n) for i, j in np.ndindex(index.shape)]
    return -linprog(loss - gain, A_ub=falls, b_ub=np.zeros(len(falls)), bounds=limits).fun / len(a)


@pytest.mark.slow
def test_direction(run):
    found = run(
        "4-direction.ipynb",
        search="search.to_dict('index')",
        family="family.verdict",
        best="[float(p), float(s), gaps.loc[p, s]]",
        bounds="bounds.to_dict()",
    )
    a, b = memberships(range(20))

    def gap(gmp):
        return np.mean(gmp(a, b) - gmp(b, a))

    search = found["search"]
    inadequate, backwards = search.pop("x*y^0.01"), search["x*y^20"]
    assert inadequate["adequate"] == "refuted"
    assert inadequate["gap"] == pytest.approx(gap(lambda x, y: x * y**0.01)) == pytest.approx(0.040, abs=5e-4)
    assert backwards["gap"] == pytest.approx(gap(lambda x, y: x * y**20)) == pytest.approx(-0.032, abs=5e-4)
    assert all(row["adequate"] == "proved" and row["directional"] for row in search.values())
    assert max(abs(row["gap"]) for name, row in search.items() if name.startswith(("generator", "copula"))) < 0.001

    best = gap(lambda x, y: np.where(y == 1, x, np.minimum(y, np.maximum(x**8 - 0.8**8, 0) ** (1 / 8))))
    assert found["family"] == "proved"
    assert found["best"] == pytest.approx([8, 0.8, best])
    assert round(best, 4) == 0.0049
    assert found["bounds"]["32"] == pytest.approx(largest_gap_on_a_grid(a, b, 32))
    assert best < found["bounds"]["512"] < 0.0059
