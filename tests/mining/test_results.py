import json
import pickle
from types import SimpleNamespace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from mining_support import by_items, exhaustive, iris, pair, related

import opcheck
from opcheck import progress

MEASURES = ["coverage", "support", "confidence", "wracc"]


def test_only_an_exported_pair_mines():
    real = pair("product")
    lookalike = SimpleNamespace(**{name: getattr(real, name) for name in dir(real) if not name.startswith("__")})
    for other in (lookalike, (np.minimum, np.minimum), "product"):
        with pytest.raises(opcheck.InputError, match="pair must come from"):
            opcheck.mine(iris(), other)
    with pytest.raises(opcheck.NotCertifiedError, match="fails TC"):
        opcheck.mine(iris(), pair("root"))
    with pytest.raises(opcheck.NotCertifiedError, match="fails TC"):
        opcheck.compare(iris(), [pair("root")])


def test_a_sampled_pair_is_announced():
    with pytest.warns(opcheck.OpcheckNotice, match="sampled"):
        assert opcheck.mine(iris(), pair("product", "sampled")).to_dict()["verdict"] == "sampled"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_support": 30}, "min_support .* from 0 to 1, not 30"),
        ({"min_confidence": float("nan")}, "min_confidence .* not nan"),
        ({"max_length": 0}, "max_length"),
        ({"top": 2.5}, "top"),
        ({"sort": "best"}, "sort .* not 'best'"),
        ({"show": "leverage"}, "show .* not 'leverage'"),
        ({"min_lift": -1}, "min_lift .* 0 or more"),
        ({"antecedent": {"Class": "setosa"}}, "no label 'setosa'"),
        ({"include": {"Class": "setosa", "PetalWidth": None}}, "no label 'setosa'"),
        ({"labels": 1}, "labels"),
        ({"target": "class"}, "no column 'class'; did you mean 'Class'"),
        ({"target": {"Class": "setosa"}}, "no label 'setosa'"),
        ({"target": "Class", "exclude": "Class"}, "can't be excluded"),
        ({"include": "Class"}, "two usable columns"),
        ({"partitions": {"Class": 3}}, "isn't numeric"),
        ({"min_suport": 0.1}, "no option 'min_suport'"),
        ({"sheet": "a"}, "applies to a file"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(opcheck.InputError, match=message):
        opcheck.mine(iris(), pair("product"), **options)


def test_every_output_holds_the_rules_and_their_origin(tmp_path):
    rules = pickle.loads(pickle.dumps(opcheck.mine(iris(), pair("square"))))
    rules.save(tmp_path / "rules.json")
    rules.save(tmp_path / "rules.csv")
    document, sheet = json.loads((tmp_path / "rules.json").read_text()), pd.read_csv(tmp_path / "rules.csv")
    frame = rules.to_frame()
    assert document == rules.to_dict() and document["rules"] == list(rules)
    assert (document["format"], document["gmp"], document["verdict"]) == (1, "x*y**2", "proved")
    assert frame.attrs["partitions"]["PetalLength"]["labels"]["Low"] == pytest.approx([None, None, 1.6, 4.35])
    pd.testing.assert_frame_equal(sheet[frame.columns], frame, check_dtype=False)
    row = sheet.set_index(["antecedent", "consequent"]).loc["PetalLength IS Low", "Class IS Iris-setosa"]
    assert row[MEASURES].tolist() == pytest.approx([0.359, 0.331, 0.921, 0.211], abs=5e-4)
    assert (row["verdict"], row["partitions"]) == ("proved", "PetalLength IS Low: (-inf, -inf, 1.6, 4.35)")


def test_further_measures_come_last_and_json_has_no_infinity(tmp_path):
    table = pd.DataFrame({"a": list("yyynnnnn"), "b": list("yyyynnnn")})
    plain, rules = (opcheck.mine(table, pair("product"), show=show) for show in (None, ["conviction", "lift"]))
    first, _, third = rules
    assert (first["lift"], first["conviction"]) == (2, np.inf) and rules.to_dict()["rules"][0]["conviction"] is None
    assert (third["lift"], third["conviction"]) == pytest.approx((1.6, 2.5))  # a IS n, so b IS n: 4 of 5, against half
    for found, name in ((plain, "plain.csv"), (rules, "more.csv"), (rules, "more.json")):
        found.save(tmp_path / name)
    for short, long in zip(
        *((tmp_path / name).read_text().splitlines() for name in ("plain.csv", "more.csv")), strict=True
    ):
        assert long.rsplit(",", 2)[0] == short
    assert json.loads((tmp_path / "more.json").read_text()) == rules.to_dict()
    assert list(rules.to_frame()) == [*plain.to_frame(), "lift", "conviction"]
    assert opcheck.measure(table, pair("product"), {"a": "n"}, {"b": "n"}, show="lift")["lift"].tolist() == [1.6, 1.6]


def test_no_rule_for_the_lift_alone_is_told():
    with pytest.warns(opcheck.OpcheckNotice, match="reaches min_lift"):
        opcheck.mine(iris(), pair("product"), min_lift=50)


def test_a_workbook_keeps_names_as_text(tmp_path):
    table = pd.DataFrame({"=寬度": list("ééén"), "b": list("\a\a\az")})
    opcheck.mine(table, pair("product"), show="conviction").save(tmp_path / "rules.xlsx")
    header, row, _ = openpyxl.load_workbook(tmp_path / "rules.xlsx")["rules"].rows
    assert [cell.value for cell in row[:3]] == ["=寬度 IS é", r"b IS \x07", 0.75] and row[0].data_type == "s"
    assert (header[-1].value, row[-1].value) == ("conviction", "inf")


def test_an_empty_rule_set_has_every_output(tmp_path):
    with pytest.warns(opcheck.OpcheckNotice, match="no rule"):
        rules = opcheck.mine(iris(), pair("minimum"), min_support=1, prune=0.1)
    rules.save(tmp_path / "rules.json")
    assert json.loads((tmp_path / "rules.json").read_text())["rules"] == []
    assert rules.to_frame().shape == (0, 6) and repr(rules).startswith("0 rules")


def test_the_tables_text_stays_text(tmp_path):
    table = pd.DataFrame({"=SUM(A1)": list("yyn"), "<b>": ["\x1b[2J", "\x1b[2J", "z"]})
    rules = opcheck.mine(table, pair("product"))
    rules.save(tmp_path / "rules.csv")
    assert "'=SUM(A1) IS y" in pd.read_csv(tmp_path / "rules.csv")["antecedent"].tolist()
    assert "<b>" not in rules._repr_html_() and "&lt;b&gt;" in rules._repr_html_()
    assert "\x1b" not in repr(rules) and r"\x1b[2J" in repr(rules)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("product", [[0.2335, 0.6341], [0.2335, 0.6173]]),
        ("minimum", [[0.2371, 0.6439], [0.2371, 0.6269]]),
        ("root", [[0.3057, 0.8304], [0.2644, 0.6992]]),
        ("square", [[0.2074, 0.5632], [0.2225, 0.5884]]),
    ],
)
def test_a_rule_and_its_converse_in_the_directional_experiment(name, expected):
    random = np.random.RandomState(42)
    a = random.uniform(0, 100, 1000)
    table = pd.DataFrame({"A": a, "B": random.uniform(np.where(a > 70, 70, 0), 100)})
    frame = opcheck.measure(table, pair(name), {"A": "High"}, {"B": "High"}, include_inadequate=True)
    assert frame[["support", "confidence"]].to_numpy() == pytest.approx(np.array(expected), abs=5e-5)
    assert frame["adequate"].tolist() == [name != "root"] * 2


def test_measure_of_a_longer_rule():
    table, items = related(100), {"v0": "High", "v2": "Medium"}
    expected = exhaustive(table, "square", 0, 0, 2)[frozenset(items.items()), ("kind", "up")]
    frame = opcheck.measure(table, pair("square"), items, {"kind": "up"})
    assert frame.loc["rule", MEASURES].tolist() == pytest.approx(expected)
    assert frame.loc["converse", "coverage"] == (table["kind"] == "up").mean()


def test_compare_counts_and_overlaps():
    pairs = {name: pair(name) for name in ("product", "square")}
    summary, similarity = opcheck.compare(iris(), pairs)
    product, square = (by_items(opcheck.mine(iris(), p)).keys() for p in pairs.values())
    crisp = by_items(opcheck.mine(iris(), pair("product"), crisp=True)).keys()
    assert summary["rules"].to_dict() == {"product": 17, "square": 15, "crisp": len(crisp)}
    assert similarity.loc["square", "product"] == len(product & square) / len(product | square)
    assert similarity.loc["product", "crisp"] == len(product & crisp) / len(product | crisp)


def test_a_long_run_shows_progress(monkeypatch, capsys):
    monkeypatch.setattr(progress, "PATIENCE", 0)
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    opcheck.mine(iris(), pair("minimum"), progress=True)
    printed = capsys.readouterr()
    assert "Rules of length 1" in printed.err and not printed.out
