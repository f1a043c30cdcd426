"""Mine rules with a certified pair, measure one rule, or compare pairs on the same table."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from opcheck.api.admission import certified, for_study
from opcheck.api.ruleset import RuleSet
from opcheck.errors import InputError, notice
from opcheck.mining.advice import why_no_rule
from opcheck.mining.columns import Column, table_columns
from opcheck.mining.options import SearchOptions, TableOptions, extra_measures
from opcheck.mining.rules import SORT_KEYS
from opcheck.mining.study import Comparison, partitions_record, record_of, rule_and_converse, side_by_side
from opcheck.mining.table import Table
from opcheck.numeric.pair import Pair
from opcheck.tables.arguments import require_choice


def mine(
    data: Any,
    pair: Pair,
    *,
    min_support: float = 0.3,
    min_confidence: float = 0.8,
    max_length: int = 3,
    min_coverage: float | None = None,
    min_lift: float | None = None,
    min_conviction: float | None = None,
    target: Any = None,
    antecedent: Any = None,
    top: int | None = None,
    prune: float | None = None,
    sort: str | None = None,
    show: Any = None,
    crisp: bool = False,
    max_rules: int = 1_000_000,
    progress: bool | None = None,
    **table_options: Any,
) -> RuleSet:
    """Find the rules of `data`, a pandas, Polars or Arrow table or a path, under a pair from `Certificate.export`.

    min_support, min_confidence, min_coverage: inclusive thresholds; coverage defaults to the support's.
    min_lift, min_conviction: further inclusive thresholds.
    max_length: the most items in an antecedent.
    target: the consequent's column, several columns, or {column: label}.
    antecedent: the same for the items that an antecedent may hold.
    top: keep this many rules, those of the highest WRAcc.
    prune: drop a rule whose confidence is less than this far from that of a more general rule.
    sort: a measure's name in lower case, or "length"; by default WRAcc with `top` or `target`, else confidence.
    show: add "lift", "conviction" or both to the measures. Sorting or filtering by one adds it too.
    crisp: give each value only its largest label.
    max_rules: raise InputError rather than find more.
    progress: show a bar on a long run; by default in a terminal or a notebook.

    The table options, which `measure` and `compare` take too:
    include, exclude, categorical: columns to use, to leave out, and to treat as categories. The first two also
        take {column: labels}.
    baskets: each row is a set of items, and each item becomes a column with the one label "True".
    labels, spacing: the number or names of a numeric column's labels, and "quantile" or "uniform".
    partitions: {column: {label: the 3 or 4 corners of a triangle or trapezoid}}, {column: labels}, or a TOML file.
    missing: further words or numbers that stand for a missing cell.
    encoding, separator, decimal, header_row, sheet, date_order: how to read a file, where detecting it goes wrong.
    """
    pair = certified(pair)
    goal = SearchOptions(
        min_support, min_confidence, min_coverage, max_length, max_rules, prune, top, min_lift, min_conviction
    )
    sort = ("confidence" if top is None and target is None else "wracc") if sort is None else sort
    require_choice("sort", sort, SORT_KEYS)
    filters = [name for name, least in (("lift", min_lift), ("conviction", min_conviction)) if least is not None]
    extra = extra_measures(show, sort, *filters)
    table = Table.read(data, target, antecedent, table_options)
    rules = table.rules(None if crisp else pair, goal, progress)
    if not len(rules):
        notice(why_no_rule(goal, lambda lowered: table.rules(None if crisp else pair, lowered, progress)))
    record = {**record_of(pair), "rows": table.rows, "options": {**table.record(goal), "crisp": bool(crisp)}}
    inputs = [
        os.path.abspath(os.path.expanduser(f))
        for f in (data, table_options.get("partitions"))
        if isinstance(f, str | os.PathLike)
    ]
    partitions = [column.partition for column in table.columns.values()]
    return RuleSet._of(
        _rules=rules.sorted_by(sort), _partitions=partitions, _record=record, _extra=extra, _inputs=inputs
    )


def measure(
    data: Any,
    pair: Any,
    antecedent: Mapping[Any, Any],
    consequent: Mapping[Any, Any],
    *,
    show: Any = None,
    crisp: bool = False,
    include_inadequate: bool = False,
    **table_options: Any,
) -> pd.DataFrame:
    """The measures of one rule and of its converse, in the rows "rule" and "converse".

    Both sides map columns to labels, and `show` is as in `mine`. `pair` is a Pair or a Certificate. With
    `include_inadequate`, the certificate may be one that fails TC or MTC only; the columns "adequate" and
    "fails" then say so.
    """
    pair = for_study(pair, include_inadequate)
    sides, columns = rule_columns(data, antecedent, consequent, table_options)
    return rule_and_converse(columns, pair, *sides, crisp, extra_measures(show))


def compare(
    data: Any,
    pairs: Mapping[str, Any] | Iterable[Any],
    *,
    min_support: float = 0.3,
    min_confidence: float = 0.8,
    max_length: int = 3,
    min_coverage: float | None = None,
    min_lift: float | None = None,
    min_conviction: float | None = None,
    target: Any = None,
    antecedent: Any = None,
    top: int | None = None,
    prune: float | None = None,
    baseline: bool = True,
    include_inadequate: bool = False,
    max_rules: int = 1_000_000,
    progress: bool | None = None,
    **table_options: Any,
) -> Comparison:
    """Mine `data` under each pair and, with `baseline`, under crisp labels. The other options are those of `mine`.

    `pairs` lists Pairs or Certificates, or maps names to them. With `include_inadequate`, a certificate may be
    one that fails TC or MTC only. The result is two DataFrames: `summary`, with rule counts and mean measures,
    and `similarity`, with the Jaccard index of each two rule sets.
    """
    named = _named_pairs(pairs, include_inadequate)
    if baseline and "crisp" in named:
        raise InputError("the name 'crisp' belongs to the baseline; give the pair another")
    goal = SearchOptions(
        min_support, min_confidence, min_coverage, max_length, max_rules, prune, top, min_lift, min_conviction
    )
    table = Table.read(data, target, antecedent, table_options)
    runs: dict[str, Pair | None] = {**named, **({"crisp": None} if baseline else {})}
    comparison = side_by_side({name: table.rules(pair, goal, progress) for name, pair in runs.items()}, named)
    comparison.summary.attrs = {
        "pairs": {name: record_of(pair) for name, pair in named.items()},
        "rows": table.rows,
        "options": table.record(goal),
        "partitions": partitions_record(table.columns),
    }
    return comparison


def rule_columns(
    data: Any, antecedent: Any, consequent: Any, table_options: Mapping[str, Any]
) -> tuple[tuple[dict[str, str], dict[str, str]], dict[str, Column]]:
    """The two sides of one rule, and the columns of the table that it uses."""
    premise, conclusion = _rule_side("antecedent", antecedent), _rule_side("consequent", consequent)
    if len(conclusion) > 1:
        raise InputError(f"consequent must have one item, not {len(conclusion)}")
    if shared := premise.keys() & conclusion.keys():
        raise InputError(f"a rule's items come from different columns, but {shared.pop()!r} is on both sides")
    used = [*premise, *conclusion]
    return (premise, conclusion), table_columns(data, TableOptions.of({**table_options, "include": used}, data), used)


def _rule_side(side: str, given: Any) -> dict[str, str]:
    if not isinstance(given, Mapping) or not given:
        raise InputError(f"{side} must map columns to labels, such as {{'PetalLength': 'Low'}}, not {given!r}")
    return {str(column): str(label) for column, label in given.items()}


def _named_pairs(pairs: Any, include_inadequate: bool) -> dict[str, Pair]:
    if isinstance(pairs, Mapping):
        named = {str(name): for_study(pair, include_inadequate) for name, pair in pairs.items()}
    elif isinstance(pairs, Iterable) and not isinstance(pairs, str):
        listed = (for_study(pair, include_inadequate) for pair in pairs)
        named = {"{tnorm} / {implication}".format(**pair.formulas): pair for pair in listed}
    else:
        raise InputError(f"pairs must list pairs or map names to them, and this is a {type(pairs).__name__}")
    if not named:
        raise InputError("pairs must hold at least one pair")
    return named
