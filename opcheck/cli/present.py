"""The commands `plot`, `report` and `plot-mining`."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

import typer

import opcheck
from opcheck.cli.declaring import Words, flag, formula_option, option, with_groups
from opcheck.cli.mine_options import Data, IncludeInadequate, Reading, Search, rule_items
from opcheck.cli.output import answer
from opcheck.cli.pairs import PairSource, named_pairs, taking_pairs
from opcheck.cli.parameters import (
    Claim,
    Hypotheses,
    Implication,
    Json,
    Let,
    MaybeImplication,
    MaybeTNorm,
    Saved,
    Set,
    Setting,
    Timeout,
    TNorm,
    named_operators,
)
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.errors import InputError
from opcheck.files import PICTURES, check_outputs

Picture = Annotated[Path, option("-o --output", "FILE", "The .png, .pdf or .svg file to write.")]
At = Annotated[Words, option("--at", "VALUE,...", "Where to look along the axis. Repeatable.")]
_KINDS = (
    "overview (the default), surface, contour, sections, violations (the default for a claim), asymmetry, "
    "family, or phases (the plane of two parameters)."
)


def _listed(words: list[str] | None) -> list[str] | None:
    return [value for word in words for value in word.split(",")] if words else None


@dataclass(frozen=True, kw_only=True)
class _Subject:
    """What a plot or a report is about."""

    tnorm: MaybeTNorm = None
    implication: MaybeImplication = None
    claim: Claim = None
    let: Let = None
    hypotheses: Hypotheses
    certificate: Saved = None
    setting: Setting

    def keywords(self, timeout: float) -> dict[str, Any]:
        first, given = self.tnorm, {"claim": self.claim, "let": named_operators(self.let), **self.setting.keywords()}
        if self.certificate is not None:
            first = PairSource(first, None, self.certificate, None, self.setting.where, timeout).any_replayed()
        elif self.claim is None and self.implication is None:
            raise InputError(
                "give a t-norm and an implication, a kind and an operator, --claim CLAIM or --certificate FILE"
            )
        return (
            given | self.hypotheses.keywords() | {"tnorm": first, "implication": self.implication, "timeout": timeout}
        )


def _written(files: list[Path], as_json: bool) -> None:
    answer(as_json, {"format": 1, "files": list(map(str, files))}, f"Wrote {', '.join(map(str, files))}")


def plot(
    output: Picture,
    kind: Annotated[str | None, option("--kind", "KIND", _KINDS)] = None,
    of: Annotated[
        str | None, option("--of", "gmp|tnorm|implication", "Or a name of --let. For surface, contour and sections.")
    ] = None,
    at: Annotated[Words, option("--at", "VALUE,...", "y for sections, the parameter for family.")] = None,
    laws: Annotated[Words, formula_option("--law -l", "CLAIM", "For phases: a further law. Repeatable.")] = None,
    limits: Annotated[
        Words, option("--limits", "NAME=LOW,HIGH", "For phases: the ends of an axis. Repeatable.")
    ] = None,
    dpi: Annotated[int, option("--dpi", "N", "Dots per inch.", min=50, max=1200)] = 300,
    *,
    subject: _Subject,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
) -> None:
    """Draw a pair and its GMP, one operator (KIND F in place of T I), or where a claim fails."""
    from opcheck.present.plots.figures import save_figure

    check_outputs(output, suffixes=PICTURES)
    ends = {name.strip(): pair.split(",") for name, _, pair in (word.partition("=") for word in limits or ())}
    choices = {"kind": kind, "of": of, "at": _listed(at), "laws": laws or None, "limits": ends or None}
    save_figure(opcheck.plot(**subject.keywords(timeout), **choices), output, dpi)
    _written([output], as_json)


def report(
    output: Annotated[Path, option("-o --output", "FILE", "The .html, .md, .tex or .v file.")],
    subject: _Subject,
    plots: Annotated[bool, flag("--plots/--no-plots", "Include the plots.")] = True,
    all_steps: Annotated[bool, flag("--all-steps", "Prove the routine axioms in full too.")] = False,
    full: Annotated[
        bool, flag("--full", "Write a paper's section on one operator (KIND F); --timeout is then for each question.")
    ] = False,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
) -> None:
    """Write up a pair, one operator (KIND F) or a claim, with proofs and plots, as HTML, Markdown, LaTeX or Coq."""
    from opcheck.api.reporting import report_path

    report_path(output)
    options = {"output": output, "plots": plots, "all_steps": all_steps, "full": full}
    _written(opcheck.report(**subject.keywords(timeout), **options), as_json)


_mining = typer.Typer(help="Draw a table's partitions, or how its rules depend on the pair.", no_args_is_help=True)


@_mining.command()
@with_groups
def partitions(
    data: Data,
    output: Picture,
    columns: Annotated[Words, option("--column", "COLUMN", "Repeatable.")] = None,
    as_json: Json = False,
    *,
    reading: Reading,
) -> None:
    """The labels of each numeric column, over its values."""
    opcheck.plot_partitions(data, columns=columns, output=output, **reading.keywords())
    _written([output], as_json)


@_mining.command()
@with_groups
def rule(
    data: Data,
    tnorm: TNorm,
    implication: Implication,
    output: Picture,
    antecedent: Annotated[list[str], option("--if", "COLUMN=LABEL", "An antecedent. Repeatable.")],
    consequent: Annotated[list[str], option("--then", "COLUMN=LABEL", "The consequent.")],
    at: At = None,
    *,
    setting: Setting,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
    reading: Reading,
) -> None:
    """Support and confidence of a rule and its converse, against a family's parameter."""
    sides = {"antecedent": rule_items("--if", antecedent), "consequent": rule_items("--then", consequent)}
    options = sides | setting.keywords() | reading.keywords()
    opcheck.plot_rule(data, tnorm, implication, output=output, at=_listed(at), timeout=timeout, **options)
    _written([output], as_json)


@dataclass(frozen=True)
class _SearchAlongCurve(Search):
    """Two of the options of `mine` make no sense along a curve, and support isn't limited unless that is asked."""

    min_support: Annotated[float, option("--min-support", "SHARE", "Least support.")] = 0
    min_coverage: None = field(default=None, init=False)
    top: None = field(default=None, init=False)


@_mining.command()
@with_groups
def coverage(
    data: Data,
    output: Picture,
    tnorm: MaybeTNorm = None,
    implication: MaybeImplication = None,
    certificate: Saved = None,
    at: At = None,
    share: Annotated[float, option("--share", "SHARE", "Take the means over the most confident of the rules.")] = 1,
    values: Set = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
    include_inadequate: IncludeInadequate = False,
    as_json: Json = False,
    *,
    search: _SearchAlongCurve,
    reading: Reading,
) -> None:
    """The number of rules and their mean measures, against the minimum coverage."""
    check_outputs(output, suffixes=PICTURES)
    options = search.keywords() | reading.keywords() | {"include_inadequate": include_inadequate}
    pair = PairSource(tnorm, implication, certificate, values, None, timeout).pair(include_inadequate)
    opcheck.plot_coverage(data, pair, at=_listed(at), share=share, output=output, **options)
    _written([output], as_json)


@taking_pairs
def similarity(
    data: Data,
    output: Picture,
    operands: Annotated[list[str], formula_option("--pair", "T I", "A pair. Repeatable.")],
    timeout: Timeout = DEFAULT_TIMEOUT,
    include_inadequate: IncludeInadequate = False,
    baseline: Annotated[bool, flag(" /--no-baseline", "Leave the crisp baseline out.")] = True,
    as_json: Json = False,
    *,
    search: Search,
    reading: Reading,
) -> None:
    """How far the rule sets of several pairs overlap, as a heat map."""
    check_outputs(output, suffixes=PICTURES)
    options = search.keywords() | reading.keywords()
    pairs = named_pairs(operands, [], PairSource(timeout=timeout), include_inadequate)
    comparison = opcheck.compare(data, pairs, baseline=baseline, include_inadequate=include_inadequate, **options)
    opcheck.plot_similarity(comparison, output=output)
    _written([output], as_json)


_mining.add_typer(similarity, name="similarity")
COMMANDS: dict[str, Any] = {"plot": plot, "report": report, "plot-mining": _mining}
