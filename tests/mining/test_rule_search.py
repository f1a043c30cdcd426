import numpy as np
import pandas as pd
import pytest
from mining_support import (
    FAILS,
    FORMULAS,
    assert_same,
    breast_cancer,
    by_items,
    exhaustive,
    iris,
    memberships,
    pair,
    related,
)

import opcheck
from opcheck.mining import harvest, pieces, sums, tiles
from opcheck.mining.paths import keys, stable_order

ADEQUATE = [name for name in FORMULAS if name not in FAILS]


@pytest.mark.parametrize("name", ADEQUATE)
@pytest.mark.parametrize("rows", [37, 2500])
def test_rules_equal_those_of_an_exhaustive_search(name, rows):
    table = related(rows)
    rules = opcheck.mine(table, pair(name), min_support=0.06, min_confidence=0.6)
    assert_same(rules, exhaustive(table, name, 0.06, 0.6, 3))


@pytest.mark.parametrize("name", ["product", "minimum"])
def test_a_long_table_with_missing_cells(name):
    table = related(40_001, columns=3)
    table.loc[::7, "v1"] = np.nan
    table.loc[::11, "kind"] = None
    with pytest.warns(opcheck.OpcheckNotice, match="5715 in 'v1', 3637 in 'kind'"):
        rules = opcheck.mine(table, pair(name), min_support=0.1, min_confidence=0.5)
    assert_same(rules, exhaustive(table, name, 0.1, 0.5, 3))


@pytest.mark.parametrize("name", ["product", "minimum"])
def test_small_batches_and_long_rules(name, monkeypatch):
    monkeypatch.setattr(harvest, "BATCH_CELLS", 200)
    table = related(60, columns=4)
    rules = opcheck.mine(table, pair(name), min_support=0, min_confidence=0.5, max_length=9)
    assert_same(rules, exhaustive(table, name, 0, 0.5, 4))


@pytest.mark.parametrize("name", ["product", "minimum", "square", "einstein", "min_square"])
@pytest.mark.parametrize("long_lines", [False, True])
def test_the_ways_of_a_large_job_on_a_small_table(name, long_lines, monkeypatch):
    """Picked rows, several blocks, threads and runs of items."""
    monkeypatch.setattr(pieces, "LEAST_BYTES", 0)
    monkeypatch.setattr(pieces, "REUSE", 1)
    monkeypatch.setattr(sums, "BLOCK_ROWS", 256)
    monkeypatch.setattr(sums, "TILE_BYTES", 2**14)
    if long_lines:
        for module, limit in (
            (pieces, "LONG_LINE"),
            (tiles, "CALL_CELLS"),
            (sums, "THREADED_CELLS"),
            (sums, "THREADED_ROWS"),
        ):
            monkeypatch.setattr(module, limit, 0)
    table = related(700, columns=4).sort_values("v0")  # so that a label is 0 all through some blocks
    rules = opcheck.mine(table, pair(name), min_support=0.03, min_confidence=0.6)
    assert_same(rules, exhaustive(table, name, 0.03, 0.6, 3))


def test_both_searches_list_the_rules_in_the_same_order():
    table = related(80)
    options = {"min_support": 0.05, "min_confidence": 0.5, "sort": "length"}
    by_sets = by_items(opcheck.mine(table, pair("minimum"), **options))
    by_antecedents = by_items(opcheck.mine(table, pair("minimum"), target=list(table)[1:], **options))
    assert [rule for rule in by_sets if rule[1][0] != "v0"] == list(by_antecedents)


def test_an_antecedent_is_limited_to_chosen_labels():
    table = related(300)
    allowed = {("v0", "High"), ("v1", "Low"), ("v1", "High"), ("kind", "up"), ("kind", "down"), ("kind", "rare")}
    every = exhaustive(table, "product", 0.03, 0.3, 3)
    chosen = {"v0": "High", "v1": ["Low", "High"], "kind": None}
    thresholds = {"min_support": 0.03, "min_confidence": 0.3}
    rules = opcheck.mine(table, pair("product"), antecedent=chosen, **thresholds)
    assert_same(rules, {rule: measures for rule, measures in every.items() if rule[0] <= allowed})
    rules = opcheck.mine(table, pair("product"), include=chosen, **thresholds)
    assert_same(rules, {rule: measures for rule, measures in every.items() if {*rule[0], rule[1]} <= allowed})
    rules = opcheck.mine(table, pair("product"), exclude={"v0": "High"}, **thresholds)
    assert_same(rules, {rule: values for rule, values in every.items() if ("v0", "High") not in {*rule[0], rule[1]}})


@pytest.mark.parametrize("name", ["minimum", "square"])
@pytest.mark.parametrize("measure", ["lift", "conviction"])
def test_lift_and_conviction_filter_and_sort(name, measure):
    table, expected = related(200, columns=3), {}
    rates = {item: degrees.mean() for item, degrees in memberships(table).items()}
    for rule, (_, _, confidence, _) in exhaustive(table, name, 0.05, 0.3, 3).items():
        rate = rates[rule[1]]
        conviction = (1 - rate) / (1 - confidence) if confidence < 1 - 1e-12 else np.inf
        if (value := confidence / rate if measure == "lift" else conviction) >= 2:
            expected[rule] = value
    rules = opcheck.mine(table, pair(name), min_support=0.05, min_confidence=0.3, sort=measure, **{f"min_{measure}": 2})
    values = [rule[measure] for rule in rules]
    assert dict(zip(by_items(rules), values, strict=True)) == pytest.approx(expected)
    assert values == pytest.approx(sorted(expected.values(), reverse=True)) and len(values) > 10


def test_more_consequents_than_one_matrix_product_takes():
    table = related(90, columns=25)
    rules = opcheck.mine(table, pair("square"), min_support=0.05, min_confidence=0.2, max_length=1)
    assert_same(rules, exhaustive(table, "square", 0.05, 0.2, 1))


@pytest.mark.parametrize("name", FAILS)
def test_an_inadequate_pair_is_searched_without_the_shortcut_it_lacks(name):
    table = related(200)
    expected = exhaustive(table, name, 0.12, 0.3, 3)
    options = {"min_support": 0.12, "min_confidence": 0.3, "include_inadequate": True}
    row = opcheck.compare(table, {name: pair(name)}, **options).summary.loc[name]
    assert row["rules"] == len(expected)
    assert row["support"] == pytest.approx(np.mean([measures[1] for measures in expected.values()]))


@pytest.mark.parametrize(
    ("name", "counts"), [("product", (17, 49)), ("lukasiewicz", (19, 51)), ("minimum", (19, 57)), ("square", (15, 25))]
)
def test_rule_counts_on_iris_and_breast_cancer(name, counts):
    assert tuple(len(opcheck.mine(table, pair(name))) for table in (iris(), breast_cancer())) == counts


def test_coverage_has_its_own_threshold():
    table = related(300)
    rules = opcheck.mine(table, pair("minimum"), min_support=0.05, min_coverage=0.25, min_confidence=0.2)
    assert_same(rules, exhaustive(table, "minimum", 0.05, 0.2, 3, coverage=0.25))


@pytest.mark.parametrize("name", ["product", "minimum"])
def test_thresholds_are_inclusive_whatever_the_rounding(name):
    table = pd.DataFrame({"a": list("yyyyynnnnn"), "b": list("yyynnnnnyy")})
    rules = opcheck.mine(table, pair(name), min_support=0.1 + 0.2, min_confidence=0.2 * 3)
    assert len(rules) == 4


@pytest.mark.parametrize("target", ["kind", {"kind": "up"}, ["kind", "v0"]])
def test_a_target_selects_among_all_rules(target):
    table = related(300)
    columns = [target] if isinstance(target, str) else list(target)
    expected = {
        rule: measures
        for rule, measures in exhaustive(table, "product", 0.05, 0.5, 3).items()
        if rule[1][0] in columns and (not isinstance(target, dict) or rule[1][1] == "up")
    }
    assert_same(opcheck.mine(table, pair("product"), min_support=0.05, min_confidence=0.5, target=target), expected)


@pytest.mark.parametrize("name", ["product", "lukasiewicz"])
def test_top_is_the_best_by_wracc_and_needs_no_room_for_the_rest(name):
    table = related(300)
    best = sorted((measures[3] for measures in exhaustive(table, name, 0, 0, 3).values()), reverse=True)[:25]
    rules = opcheck.mine(table, pair(name), min_support=0, min_confidence=0, top=25, max_rules=25)
    assert [rule["wracc"] for rule in rules] == pytest.approx(best)


def test_pruning_compares_with_kept_rules_only():
    table, kept = related(300), {}
    for rule, measures in sorted(exhaustive(table, "product", 0.05, 0.5, 3).items(), key=lambda r: len(r[0][0])):
        general = [other for (items, end), other in kept.items() if end == rule[1] and items < rule[0]]
        if all(abs(other[2] - measures[2]) >= 0.05 for other in general):
            kept[rule] = measures
    assert_same(opcheck.mine(table, pair("product"), min_support=0.05, min_confidence=0.5, prune=0.05), kept)


@pytest.mark.parametrize("key", ["coverage", "support", "confidence", "wracc"])
def test_sorting_puts_the_best_first(key):
    values = [round(rule[key], 11) for rule in opcheck.mine(iris(), pair("product"), sort=key)]
    assert values == sorted(values, reverse=True)


def test_crisp_rules_are_counted_rows():
    table = pd.DataFrame({"size": [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0], "big": list("nnnnnnyyy")})
    found = by_items(opcheck.mine(table, pair("square"), crisp=True, min_support=0.4))
    # The peaks are 2, 4 and 6, so 3 ties and goes to Low.
    assert found == {(frozenset({("size", "Low")}), ("big", "n")): pytest.approx((4 / 9, 4 / 9, 1, 4 / 27))}


def test_the_limit_on_rules_names_the_threshold_to_raise():
    assert len(opcheck.mine(iris(), pair("product"), max_rules=17)) == 17
    with pytest.raises(opcheck.InputError, match=r"more than 16 rules. Raise min_support \(--min-support\) above 0.3"):
        opcheck.mine(iris(), pair("product"), max_rules=16)


@pytest.mark.parametrize("options", [{"min_support": 0.5}, {"min_confidence": 1}, {"min_coverage": 0.6}])
def test_the_advice_for_no_rule_leads_to_a_rule(options):
    table = related(200)[["v3", "v4"]]
    options = {"min_support": 0.1, "min_confidence": 0.3} | options
    with pytest.warns(opcheck.OpcheckNotice, match="no rule reaches") as caught:
        assert len(opcheck.mine(table, pair("product"), **options)) == 0
    words = str(caught[0].message).split()
    advised = {word: float(words[i + 3]) for i, word in enumerate(words) if word.startswith("min_")}
    assert len(opcheck.mine(table, pair("product"), **options | advised)) > 0


@pytest.mark.parametrize("scale", [1, 2**60])
def test_a_stable_order_keeps_ties_in_place(scale):
    assert stable_order(np.array([3, 0, 3, 1, 0, 3, 2, 1]) * scale).tolist() == [1, 4, 3, 7, 6, 0, 2, 5]


def test_keys_sort_as_paths_do_when_an_integer_is_too_short():
    paths = np.random.default_rng(0).choice([0, 1, 256, 70_000], size=(300, 6)).astype(np.int32)
    assert paths[np.argsort(keys(paths, 70_001))].tolist() == sorted(paths.tolist())
