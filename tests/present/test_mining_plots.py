from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from present_support import PAPER, artists, assert_nothing_clipped, certified, power_family, texts

import opcheck
from opcheck import plot_coverage, plot_partitions, plot_rule, plot_similarity
from opcheck.cli import main

RULE = {"antecedent": {"A": "High"}, "consequent": {"B": "High"}}


@pytest.fixture(scope="module")
def table():
    random = np.random.RandomState(0)
    a = random.uniform(0, 100, 200)
    yield pd.DataFrame({"A": a, "B": a + random.uniform(0, 30, 200), r"$\bad{$": random.uniform(size=200)})


def high(values):
    return np.interp(values, np.quantile(values, [0.5, 0.75]), [0, 1])


def test_partitions_peak_at_the_quartiles(table):
    figure = plot_partitions(table)
    x, medium = figure.axes[0].lines[1].get_data()
    assert np.interp(np.quantile(table["A"], [0.25, 0.5, 0.75]), x, medium) == pytest.approx([0, 1, 0])
    assert len(figure.axes) == 3
    assert_nothing_clipped(figure)  # which also draws the name with dollar signs, as text


def test_a_crisp_step_is_not_drawn_as_a_slope(table):
    figure = plot_partitions(table, columns="A", partitions={"A": {"_mid": (20, 20, 60, 60)}})
    assert np.nanmax(np.abs(np.diff(figure.axes[0].lines[0].get_ydata()))) == 0
    assert "_mid" in texts(figure)


def test_a_rule_is_measured_across_the_family(table):
    figure = plot_rule(table, power_family(), at=[0.5, 2], **RULE)
    a, b = high(table["A"]), high(table["B"])
    p, support = artists(figure, "support rule")[0].get_data()
    assert support == pytest.approx([np.mean(a * b**value) for value in p])
    assert artists(figure, "confidence converse")[0].get_ydata()[-1] == pytest.approx(np.mean(b * a**2) / b.mean())
    assert [(shade.get_x(), shade.get_width()) for shade in artists(figure, "inadequate")] == [(0.5, 0.5)] * 2
    assert_nothing_clipped(figure)


def test_coverage_agrees_with_mining_at_each_level(table):
    pair, levels = certified("minimum", "godel").export(), [0.05, 0.15, 0.3]
    figure = plot_coverage(table, pair, at=levels, share=0.5)
    found = [opcheck.mine(table, pair, min_coverage=c, min_support=0).to_frame() for c in levels]
    assert list(figure.axes[1].lines[0].get_ydata()) == [len(rules) for rules in found]
    best = [rules["confidence"].nlargest(-(-len(rules) // 2)).mean() for rules in found]
    assert figure.axes[0].lines[0].get_ydata() == pytest.approx(best)
    assert_nothing_clipped(figure)


def test_an_inadequate_pair_is_refused_or_marked(table):
    with pytest.raises(opcheck.NotCertifiedError):
        plot_coverage(table, certified(*PAPER))
    assert "inadequate pair: it fails TC" in texts(plot_coverage(table, certified(*PAPER), include_inadequate=True))


def test_the_heat_map_holds_the_similarities(table):
    pairs = {"Gödel": certified("minimum", "godel"), "paper": certified(*PAPER)}
    comparison = opcheck.compare(table, pairs, include_inadequate=True, min_support=0.1)
    figure = plot_similarity(comparison)
    assert (figure.axes[0].images[0].get_array() == comparison.similarity.to_numpy()).all()
    assert "(2) paper\n(fails TC)" in texts(figure)
    assert_nothing_clipped(figure)


@pytest.mark.parametrize(
    "words",
    [
        "partitions t.csv --column A --labels 5",
        "rule t.csv lukasiewicz i_p --if A=High --then B=High",
        "coverage t.csv minimum godel --at 0.1,0.2 --target B",
        "similarity t.csv --pair minimum godel --pair product goguen --no-baseline",
    ],
)
def test_the_commands(table, words):
    table.to_csv("t.csv", index=False)
    with pytest.raises(SystemExit) as end:
        main(["plot-mining", *words.split(), "-o", "out.svg"])
    assert end.value.code == 0 and "<svg" in Path("out.svg").read_text()
