"""The commands `plot`, `report` and `plot-mining`."""

import inspect
from pathlib import Path
from typing import Annotated, Any

import typer

import opcheck
from opcheck.cli import mine
from opcheck.cli.common import (
    Claim,
    Implication,
    Json,
    Let,
    MaybeImplication,
    MaybeTNorm,
    Saved,
    Set,
    Timeout,
    TNorm,
    Where,
    assignments,
    named_operators,
    print_json,
    replayed,
)
from opcheck.cli.mine_options import Data, IncludeInadequate, rule_items, search_options, table_options, taking
from opcheck.cli.operands import from_files
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.errors import InputError

Picture = Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The .png, .pdf or .svg file to write.")]
At = Annotated[
    list[str] | None, typer.Option("--at", metavar="VALUE,...", help="Where to look along the axis. Repeatable.")
]
_KINDS = (
    "overview (the default), surface, contour, sections, violations (the default for a claim), asymmetry or family."
)


def _listed(words: list[str] | None) -> list[str] | None:
    return [value for word in words for value in word.split(",")] if words else None


def _operands(
    tnorm: str | None,
    implication: str | None,
    claim: str | None,
    saved: str | None,
    where: list[str] | None,
    timeout: float,
) -> tuple[Any, Any]:
    if saved is None and (claim is not None or implication is not None):
        return tnorm, implication
    if saved is None:
        raise InputError(
            "give a t-norm and an implication, a kind and an operator, --claim CLAIM or --certificate FILE"
        )
    return replayed(tnorm, implication, saved, where, timeout) or tnorm, implication


def _written(files: list[Path], as_json: bool) -> None:
    if as_json:
        print_json({"format": 1, "files": list(map(str, files))})
    else:
        print(f"Wrote {', '.join(map(str, files))}")


def plot(
    output: Picture,
    tnorm: MaybeTNorm = None,
    implication: MaybeImplication = None,
    kind: Annotated[str | None, typer.Option("--kind", metavar="KIND", help=_KINDS)] = None,
    of: Annotated[
        str | None,
        typer.Option(
            "--of", metavar="gmp|tnorm|implication", help="Or a name of --let. For surface, contour and sections."
        ),
    ] = None,
    at: Annotated[
        list[str] | None, typer.Option("--at", metavar="VALUE,...", help="y for sections, the parameter for family.")
    ] = None,
    dpi: Annotated[int, typer.Option("--dpi", metavar="N", min=50, max=1200, help="Dots per inch.")] = 300,
    claim: Claim = None,
    let: Let = None,
    certificate: Saved = None,
    where: Where = None,
    values: Set = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
) -> None:
    """Draw a pair and its GMP, one operator (KIND F in place of T I), or where a claim fails."""
    from opcheck.api import plotting
    from opcheck.present.plots import figures

    figures.checked_output(output)
    options: dict[str, Any] = {"where": where or (), "values": assignments(values), "timeout": timeout}
    options |= {"claim": claim, "let": named_operators(let)}
    operands = _operands(tnorm, implication, claim, certificate, where, timeout)
    figures.save_figure(plotting.plot(*operands, kind=kind, of=of, at=_listed(at), **options), output, dpi)
    _written([output], as_json)


def report(
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The .html, .md, .tex or .v file.")],
    tnorm: MaybeTNorm = None,
    implication: MaybeImplication = None,
    claim: Claim = None,
    let: Let = None,
    certificate: Saved = None,
    where: Where = None,
    values: Set = None,
    plots: Annotated[bool, typer.Option("--plots/--no-plots", help="Include the plots.")] = True,
    all_steps: Annotated[bool, typer.Option("--all-steps", help="Prove the routine axioms in full too.")] = False,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
) -> None:
    """Write up a pair, one operator (KIND F) or a claim, with proofs and plots, as HTML, Markdown, LaTeX or Coq."""
    from opcheck.api import reporting

    reporting.report_path(output)
    options: dict[str, Any] = {"where": where or (), "values": assignments(values), "timeout": timeout}
    options |= {"claim": claim, "let": named_operators(let)}
    operands = _operands(tnorm, implication, claim, certificate, where, timeout)
    _written(reporting.report(*operands, output=output, plots=plots, all_steps=all_steps, **options), as_json)


_mining = typer.Typer(help="Draw a table's partitions, or how its rules depend on the pair.", no_args_is_help=True)


@_mining.command()
@taking(table_options)
def partitions(
    data: Data,
    output: Picture,
    columns: Annotated[list[str] | None, typer.Option("--column", metavar="COLUMN", help="Repeatable.")] = None,
    as_json: Json = False,
    **options: Any,
) -> None:
    """The labels of each numeric column, over its values."""
    from opcheck.api.table_plots import plot_partitions

    plot_partitions(data, columns=columns, output=output, **options)
    _written([output], as_json)


@_mining.command()
@taking(table_options)
def rule(
    data: Data,
    tnorm: TNorm,
    implication: Implication,
    output: Picture,
    antecedent: Annotated[list[str], typer.Option("--if", metavar="COLUMN=LABEL", help="An antecedent. Repeatable.")],
    consequent: Annotated[list[str], typer.Option("--then", metavar="COLUMN=LABEL", help="The consequent.")],
    at: At = None,
    where: Where = None,
    values: Set = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
    **options: Any,
) -> None:
    """Support and confidence of a rule and its converse, against a family's parameter."""
    from opcheck.api.rule_plot import plot_rule

    options |= {"antecedent": rule_items("--if", antecedent), "consequent": rule_items("--then", consequent)}
    options |= {"at": _listed(at), "where": where or (), "values": assignments(values), "timeout": timeout}
    plot_rule(data, tnorm, implication, output=output, **options)
    _written([output], as_json)


def _search_options_of_curves(**given: Any) -> dict[str, Any]:
    """Those of `mine`, less the two that make no sense along a curve. Support isn't limited unless that is asked."""
    return {name: value for name, value in search_options(**given).items() if name not in ("min_coverage", "top")}


_search_options_of_curves.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    [
        parameter.replace(default=0) if name == "min_support" else parameter
        for name, parameter in inspect.signature(search_options).parameters.items()
        if name not in ("min_coverage", "top")
    ]
)


@_mining.command()
@taking(_search_options_of_curves, table_options)
def coverage(
    data: Data,
    output: Picture,
    tnorm: MaybeTNorm = None,
    implication: MaybeImplication = None,
    certificate: Saved = None,
    at: At = None,
    share: Annotated[
        float, typer.Option("--share", metavar="SHARE", help="Take the means over the most confident of the rules.")
    ] = 1,
    values: Set = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
    include_inadequate: IncludeInadequate = False,
    as_json: Json = False,
    **options: Any,
) -> None:
    """The number of rules and their mean measures, against the minimum coverage."""
    from opcheck.api.table_plots import plot_coverage
    from opcheck.present.plots.figures import checked_output

    checked_output(output)
    pair = mine._pair(tnorm, implication, certificate, assignments(values), [], timeout, include_inadequate)
    plot_coverage(
        data, pair, at=_listed(at), share=share, include_inadequate=include_inadequate, output=output, **options
    )
    _written([output], as_json)


_similarity = typer.Typer(
    cls=mine._TakesPairs, subcommand_metavar="", context_settings={"allow_interspersed_args": True}
)
_mining.add_typer(_similarity, name="similarity")


@_similarity.callback(invoke_without_command=True)
@taking(search_options, table_options)
def similarity(
    data: Data,
    output: Picture,
    operands: Annotated[
        list[str], typer.Option("--pair", metavar="T I", callback=from_files, help="A pair. Repeatable.")
    ],
    timeout: Timeout = DEFAULT_TIMEOUT,
    include_inadequate: IncludeInadequate = False,
    baseline: Annotated[bool, typer.Option(" /--no-baseline", help="Leave the crisp baseline out.")] = True,
    as_json: Json = False,
    **options: Any,
) -> None:
    """How far the rule sets of several pairs overlap, as a heat map."""
    from opcheck.api.table_plots import plot_similarity
    from opcheck.present.plots.figures import checked_output

    checked_output(output)
    named = zip(operands[::2], operands[1::2], strict=True)
    pairs = {f"{t} / {i}": mine._pair(t, i, None, {}, [], timeout, include_inadequate) for t, i in named}
    comparison = opcheck.compare(data, pairs, baseline=baseline, include_inadequate=include_inadequate, **options)
    plot_similarity(comparison, output=output)
    _written([output], as_json)


COMMANDS: dict[str, Any] = {"plot": plot, "report": report, "plot-mining": _mining}
