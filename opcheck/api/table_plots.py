"""Plots for mining that need no parameter: the partitions, rules against coverage, and the similarity of rule sets."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from opcheck.api.admission import for_study
from opcheck.api.plotting import constants
from opcheck.errors import InputError, notice
from opcheck.files import PICTURES, FilePath, check_outputs, guarding_inputs
from opcheck.mining.columns import table_columns
from opcheck.mining.options import SearchOptions, TableOptions, column_names
from opcheck.mining.study import Comparison
from opcheck.mining.table import Table
from opcheck.present.plots.figures import delivered
from opcheck.present.plots.mining import draw_coverage, draw_partitions, draw_similarity
from opcheck.tables.arguments import require_share
from opcheck.verifier.evaluate import approximate

_MOST_COLUMNS = 12


@guarding_inputs()
def plot_partitions(
    data: Any, *, columns: Any = None, ax: Axes | None = None, output: FilePath | None = None, **table_options: Any
) -> Figure:
    """Draw the labels of each numeric column over a histogram of its values. The table options are those of `mine`.

    columns: one name or several; by default the first twelve numeric ones. With `ax`, there must be just one.
    """
    check_outputs(output, suffixes=PICTURES)
    wanted = column_names(columns, data)
    table = table_columns(data, TableOptions.of(table_options, data), wanted)
    if crisp := [name for name in wanted if not table[name].partition.shapes]:
        raise InputError(f"column {crisp[0]!r} holds categories, which have no partition to draw")
    shown = [table[name] for name in wanted or table if table[name].partition.shapes]
    if not shown:
        raise InputError("the table has no numeric column, so there is no partition to draw")
    if ax is not None and len(shown) > 1:
        raise InputError(f"one ax takes one column, not {len(shown)}; name it with columns=...")
    if not wanted and len(shown) > _MOST_COLUMNS:
        notice(
            f"the first {_MOST_COLUMNS} of {len(shown)} numeric columns are drawn; name others in columns (--column)"
        )
        shown = shown[:_MOST_COLUMNS]
    return delivered(draw_partitions(shown, ax), output)


@guarding_inputs()
def plot_coverage(
    data: Any,
    pair: Any,
    *,
    at: Any = None,
    share: float = 1,
    min_support: float = 0,
    min_confidence: float = 0.8,
    max_length: int = 3,
    min_lift: float | None = None,
    min_conviction: float | None = None,
    target: Any = None,
    antecedent: Any = None,
    prune: float | None = None,
    include_inadequate: bool = False,
    max_rules: int = 1_000_000,
    ax: Axes | None = None,
    output: FilePath | None = None,
    **table_options: Any,
) -> Figure:
    """Draw the number of rules, and their mean support and confidence, against the minimum coverage.

    at: the minimum coverages; by default 0.1 to 0.5 in steps of 0.025.
    share: take the means over this share of the rules, the most confident ones.
    `pair` and `include_inadequate` are as in `measure`, and the other options as in `mine`.
    """
    check_outputs(output, suffixes=PICTURES)
    levels = sorted(require_share("at", approximate(c)) for c in constants(at, "the coverage", 1000))
    levels = levels or [k / 40 for k in range(4, 21)]
    if not require_share("share", share):
        raise InputError("share (--share) must be above 0 and at most 1, not 0")
    pair = for_study(pair, include_inadequate)
    goal = SearchOptions(
        min_support, min_confidence, levels[0], max_length, max_rules, prune, None, min_lift, min_conviction
    )
    goal.min_support = max(goal.min_support, goal.min_confidence * levels[0])  # implied, and it shortens the search
    rules = Table.read(data, target, antecedent, table_options).rules(pair, goal, None).sorted_by("confidence")
    return delivered(draw_coverage(rules, levels, share, pair._failed, ax), output)


def plot_similarity(
    comparison: Comparison | pd.DataFrame, *, ax: Axes | None = None, output: FilePath | None = None
) -> Figure:
    """Draw the similarity of the rule sets of `compare`, or a square table of similarities, such as their mean."""
    check_outputs(output, suffixes=PICTURES)
    table = comparison.similarity if isinstance(comparison, Comparison) else comparison
    if not isinstance(table, pd.DataFrame) or table.empty or list(table.index) != list(table.columns):
        raise InputError("comparison must be what opcheck.compare returns, or a square DataFrame like its similarity")
    if not all(map(pd.api.types.is_numeric_dtype, table.dtypes)):
        raise InputError("a table of similarities must hold numbers only")
    fails = comparison.summary["fails"] if isinstance(comparison, Comparison) else [""] * len(table)
    return delivered(draw_similarity(table, list(fails), ax), output)
