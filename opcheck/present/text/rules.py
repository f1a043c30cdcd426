"""What `opcheck measure` and `opcheck compare` print."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from opcheck.mining.options import MEASURES, finite_or_none
from opcheck.mining.rules import ALL_MEASURES
from opcheck.mining.study import Comparison
from opcheck.present.text.tabular import abridged, printable, sentence, text_table

_CONSEQUENCES = {
    "TC": "a rule can have more support than its consequent",
    "MTC": "a longer rule can have more support than a shorter one",
}


def _warning(subject: str, fails: str) -> str:
    effects = ", and ".join(effect for name, effect in _CONSEQUENCES.items() if name in fails.split())
    return f"INADEQUATE: {printable(subject)} fails {fails}, so {effects}."


def _measures(row: pd.Series) -> dict[str, float | None]:
    return {name: finite_or_none(row[name]) for name in ALL_MEASURES if name in row}


def _standing(row: pd.Series) -> dict[str, Any]:
    failed = row["fails"].split(" and ") if row["fails"] else []
    return {"verdict": row["verdict"], "adequate": bool(row["adequate"]), "fails": failed}


def measures_text(frame: pd.DataFrame) -> str:
    shown = [name for name in ALL_MEASURES if name in frame]
    rows = [(sentence(row["antecedent"], row["consequent"]), *row[shown]) for _, row in frame.iterrows()]
    fails = frame["fails"].iloc[0]
    origin = f"pair {frame.attrs['verdict']}, GMP {abridged(frame.attrs['gmp'])}"
    lines = [text_table(("rule, and its converse", *shown), rows), origin]
    return "\n".join([*lines, _warning("the pair", fails)] if fails else lines)


def measures_document(frame: pd.DataFrame, antecedent: Mapping[str, str], consequent: Mapping[str, str]) -> Any:
    return {
        "format": 1,
        **frame.attrs,
        **_standing(frame.loc["rule"]),
        "rule": {"antecedent": antecedent, "consequent": consequent, **_measures(frame.loc["rule"])},
        "converse": {"antecedent": consequent, "consequent": antecedent, **_measures(frame.loc["converse"])},
    }


def comparison_text(comparison: Comparison) -> str:
    summary, similarity = comparison
    numbered = {name: f"{number}  {name}" for number, name in enumerate(summary.index, 1)}
    rows = [
        (numbered[name], row["verdict"] if row["adequate"] else "INADEQUATE", row["rules"], *row[list(MEASURES)])
        for name, row in summary.iterrows()
    ]
    overlaps = [(numbered[name], *row) for name, row in similarity.iterrows()]
    parts = [
        text_table(("pair (measures are means)", "verdict", "rules", *MEASURES), rows),
        text_table(("Jaccard similarity", *(str(number + 1) for number in range(len(rows)))), overlaps),
        "\n".join(_warning(name, fails) for name, fails in summary["fails"].items() if fails),
    ]
    return "\n\n".join(filter(None, parts))


def comparison_document(comparison: Comparison) -> Any:
    summary, similarity = comparison
    record = dict(summary.attrs)
    formulas = record.pop("pairs")
    pairs = [
        {"name": name, **formulas.get(name, {}), **_standing(row), "rule_count": row["rules"], "means": _measures(row)}
        for name, row in summary.iterrows()
    ]
    return {"format": 1, "pairs": pairs, "similarity": similarity.to_numpy().tolist(), **record}
