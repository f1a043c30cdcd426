"""Measures and summaries, for pairs that needn't be adequate. Nothing here returns a rule set."""

import math
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from opcheck.mining.columns import Column, require_label
from opcheck.mining.options import MEASURES
from opcheck.mining.rules import ALL_MEASURES, Rules, clause, measures_from
from opcheck.numeric.pair import Pair


class Comparison(NamedTuple):
    summary: pd.DataFrame  # per pair: its verdict, the number of rules and their mean measures
    similarity: pd.DataFrame  # the Jaccard index of each two rule sets


def record_of(pair: Pair) -> dict[str, Any]:
    """What every output says about its pair."""
    return {**pair.formulas, "verdict": pair.verdict}


def standing(pair: Pair) -> dict[str, Any]:
    return {"verdict": pair.verdict, "adequate": not pair._failed, "fails": " and ".join(pair._failed)}


def measures_of(pair: Pair, antecedent: np.ndarray, consequent: np.ndarray, extra: Sequence[str]) -> dict[str, float]:
    means = (np.mean(degrees, keepdims=True) for degrees in (antecedent, pair.gmp(antecedent, consequent), consequent))
    values = dict(zip(ALL_MEASURES, measures_from(*means)[0].tolist(), strict=True))
    return {name: values[name] for name in (*MEASURES, *extra)}


def rule_and_converse(
    columns: Mapping[str, Column],
    pair: Pair,
    antecedent: Mapping[str, str],
    consequent: Mapping[str, str],
    crisp: bool,
    extra: Sequence[str] = (),
) -> pd.DataFrame:
    def truth(items: Mapping[str, str]) -> np.ndarray:
        for column, label in items.items():
            require_label(columns, column, label)
        return reduce(pair.tnorm, (columns[column].membership(label, crisp) for column, label in items.items()))

    sides = [(clause(items), truth(items)) for items in (antecedent, consequent)]
    rows = [
        {"antecedent": premise, "consequent": conclusion, **measures_of(pair, a, c, extra), **standing(pair)}
        for (premise, a), (conclusion, c) in (sides, sides[::-1])
    ]
    frame = pd.DataFrame(rows, index=["rule", "converse"])
    frame = frame[[*frame.columns.drop(list(extra)), *extra]]
    frame.attrs = {**record_of(pair), "partitions": partitions_record(columns)}
    return frame


def partitions_record(columns: Mapping[str, Column]) -> dict[str, Any]:
    return {name: column.partition.to_dict() for name, column in columns.items()}


def side_by_side(found: Mapping[str, Rules], pairs: Mapping[str, Pair]) -> Comparison:
    """`found` holds the rules of each pair, and those of the crisp baseline, which has no pair."""
    rows = [
        {
            "rules": len(rules),
            **{name: rules.measure(name).mean() if len(rules) else math.nan for name in MEASURES},
            **(standing(pairs[label]) if label in pairs else {"verdict": "crisp", "adequate": True, "fails": ""}),
        }
        for label, rules in found.items()
    ]
    sets = list(found.values())
    similarity = np.eye(len(sets))
    for i, j in zip(*np.triu_indices(len(sets), 1), strict=True):
        similarity[i, j] = similarity[j, i] = sets[i].similarity(sets[j])
    names = list(found)
    return Comparison(pd.DataFrame(rows, index=names), pd.DataFrame(similarity, index=names, columns=names))
