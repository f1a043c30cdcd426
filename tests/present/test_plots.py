import subprocess
import sys
from fractions import Fraction

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from present_support import PAPER, artists, assert_nothing_clipped, certified, only_sampled, power_family, texts

import opcheck
from opcheck import plot
from opcheck.cli import main
from opcheck.engine.atlas_cell import Cell
from opcheck.present.plots.atlas import atlas_figure
from opcheck.present.text.atlas import Sheet


@pytest.fixture(scope="module", autouse=True)
def _one_worker():
    yield


def test_the_map_of_tc_shows_the_excess_and_the_witness():
    certificate = certified(*PAPER)
    figure = plot(certificate, kind="violations")
    shown = artists(figure, "TC")[0].get_array()
    x, y = np.meshgrid(*[np.linspace(0, 1, len(shown))] * 2)
    excess = x * y**0.01 - y
    assert (shown.mask == (excess < 1e-8)).all()
    assert np.allclose(shown.compressed(), excess[~shown.mask])
    witness = certificate.properties["TC"].witness
    ((x, y),) = artists(figure, "witness")[0].get_xydata()
    assert (x, y) == tuple(float(Fraction(witness[name])) for name in "xy")
    assert not artists(figure, "MTC")
    assert_nothing_clipped(figure)


def test_the_map_of_mtc_is_the_triangle_where_the_gmp_has_fallen_to_zero():
    figure = plot(certified("nilpotent_minimum", "fodor"), kind="violations")
    shown = artists(figure, "MTC")[0].get_array()
    x, y = np.meshgrid(*[np.linspace(0, 1, len(shown))] * 2)
    assert (~shown.mask == ((y > 0) & (x > y) & (x + y <= 1))).all()
    assert len(artists(figure, "witness")[0].get_xydata()) == 2


def test_a_grid_is_not_called_a_proof():
    labels = texts(plot(only_sampled(), kind="violations"))
    assert "TC: no failure on this grid, not proved" in labels and "TC is proved" not in labels


def test_undefined_points_are_blank():
    figure = plot("product", "sqrt(y - x/2)", kind="violations")
    shown = artists(figure, "defined")[0].get_array()
    x, y = np.meshgrid(*[np.linspace(0, 1, len(shown))] * 2)
    assert (shown.mask == (y < x / 2)).all()


def test_no_band_lies_between_the_sides_of_a_jump():
    (bands,) = artists(plot("minimum", "1 if x <= y else 0", kind="contour", of="implication"), "bands")
    assert [len(path.vertices) > 0 for path in bands.get_paths()] == [True, *[False] * 8, True]


def test_sections_are_accurate_where_doubles_overflow():
    figure = plot("schweizer_sklar:-400", "godel", kind="sections", of="tnorm", at=["9/10"])
    x, values = figure.axes[0].lines[0].get_data()
    assert np.allclose(values[x < 0.8], x[x < 0.8], atol=1e-6)


def test_the_asymmetry_peaks_where_it_should():
    figure = plot("lukasiewicz", "i_p:2", kind="asymmetry")  # x*y*(y - x) is largest at (1/2, 1)
    assert artists(figure, "peak")[0].get_xydata().tolist() == [[0.5, 1]]
    assert_nothing_clipped(figure)


def test_a_family_is_shaded_where_it_is_inadequate():
    figure = plot(power_family(), at=["1/2", 1, 2])
    (shade,) = artists(figure, "inadequate")
    assert (shade.get_x(), shade.get_width()) == (0.5, 0.5)
    p, excess = figure.axes[-1].lines[0].get_data()
    assert excess[0] == pytest.approx(0.25) and np.allclose(excess[p >= 1], 0)  # sqrt(y) - y peaks at 1/4
    assert [ax.get_title().split()[-1] for ax in figure.axes[:3]] == ["inadequate", "adequate", "adequate"]
    assert_nothing_clipped(figure)


def test_a_member_of_a_family_is_named():
    certificate = certified("lukasiewicz", "i_p", "p >= 1")
    with pytest.warns(opcheck.OpcheckNotice, match="plotted at p = 2"):
        assert "$p = 2$" in texts(plot(certificate, kind="sections"))
    x, values = plot(certificate, kind="sections", values={"p": 3}, at=0.5).axes[0].lines[0].get_data()
    assert np.allclose(values, x / 8)
    with pytest.raises(opcheck.InputError, match="outside the range"):
        plot(certificate, kind="sections", values={"p": 0.5})


@pytest.mark.parametrize("kind", ["overview", "contour", "sections"])
def test_a_long_piecewise_neither_overlaps_nor_is_clipped(kind):
    pieces = ", ".join(f"(Max(y, {k}/10*(1 - x)), x <= {k}/10)" for k in range(1, 9))
    figure = plot("product", f"Piecewise({pieces}, (y, True))", kind=kind, timeout=1e-9)
    assert sum("if }" in text for text in texts(figure)) >= 8
    assert_nothing_clipped(figure)


def test_the_callers_axes_and_settings_are_respected():
    before = dict(matplotlib.rcParams)
    figure = Figure(figsize=(5, 2))
    flat, solid = figure.add_subplot(121), figure.add_subplot(122, projection="3d")
    assert plot(certified(*PAPER), ax=flat) is plot(certified(*PAPER), ax=solid) is figure
    assert artists(flat, "bands") and artists(solid, "surface") and tuple(figure.get_size_inches()) == (5, 2)
    assert plot(certified(*PAPER), kind="sections")._repr_png_().startswith(b"\x89PNG")
    assert dict(matplotlib.rcParams) == before


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF"), ("a.svg", b"<?xml")])
def test_the_command_writes_each_format(name, start, tmp_path):
    with pytest.raises(SystemExit) as end:
        main(["plot", "minimum", "godel", "--kind", "sections", "--at", "0.2,1/3", "-o", str(tmp_path / name)])
    assert end.value.code == 0 and (tmp_path / name).read_bytes().startswith(start)


def test_plotting_loads_no_gui():
    code = "import sys; from opcheck import *; sys.exit('matplotlib.pyplot' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "pie"}, "kind must be one of"),
        ({"output": "a.jpg"}, "must end in .png, .pdf or .svg"),
        ({"kind": "contour", "of": "G"}, "must be one of tnorm, implication, gmp"),
        ({"kind": "sections", "at": [2]}, "from 0 to 1, not 2"),
        ({"kind": "sections", "at": "q"}, "takes numbers"),
        ({"kind": "contour", "at": 1}, "applies to the kinds"),
        ({"kind": "surface", "ax": Figure().add_subplot()}, "needs 3D axes"),
        ({"kind": "contour", "ax": [1]}, "must be one Matplotlib Axes"),
        ({"kind": "family"}, "no free parameter"),
        ({"where": "p > 1"}, "holds the pair and its range"),
    ],
)
def test_bad_options_are_explained(options, message):
    with pytest.raises(opcheck.InputError, match=message):
        plot(certified(*PAPER), **options)


def test_the_atlas_puts_each_verdict_in_its_cell():
    rows, columns = [f"tnorm_${k}$" for k in range(20)], [f"a_long_implication_{k}" for k in range(40)]
    cells = {(t, i): Cell("refuted", {}, [], None, True) for t in rows for i in columns}
    cells[rows[2], columns[5]] = Cell("proved", {}, [], None, True, {"TC": "Z3"})
    figure = atlas_figure(Sheet(dict.fromkeys(rows), dict.fromkeys(columns), cells, 0))
    (square,) = artists(figure, "proved")[0].get_paths()
    assert square.contains_point((5, 2))
    marks = {line.get_label(): line.get_xydata().tolist() for line in figure.axes[0].lines}
    assert marks == {"directional": [[5, 2]], "rests on Z3": [[5, 2]]}
    assert_nothing_clipped(figure)
