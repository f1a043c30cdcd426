"""The commands `mine`, `measure` and `compare`."""

import codecs
import io
import os
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

import opcheck
from opcheck.cli.common import (
    Json,
    MaybeImplication,
    MaybeTNorm,
    Saved,
    Set,
    Timeout,
    Where,
    assignments,
    notify,
    print_json,
    replayed,
)
from opcheck.cli.mine_options import (
    Crisp,
    Data,
    IncludeInadequate,
    Show,
    rule_items,
    search_options,
    table_options,
    taking,
)
from opcheck.cli.operands import from_files
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.errors import InputError
from opcheck.files import check_writable


@taking(search_options, table_options)
def mine(
    data: Data,
    tnorm: MaybeTNorm = None,
    implication: MaybeImplication = None,
    certificate: Saved = None,
    values: Set = None,
    where: Where = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
    output: Annotated[
        str | None, typer.Option("-o", "--output", metavar="FILE", help="Write a .csv, .json or .xlsx file.")
    ] = None,
    sort: Annotated[
        str | None,
        typer.Option("--sort", metavar="KEY", help="confidence, support, coverage, wracc, lift, conviction or length."),
    ] = None,
    show: Show = None,
    crisp: Crisp = False,
    **options: Any,
) -> None:
    """Mine a table's rules with a certified pair."""
    from opcheck.api.ruleset import output_format

    if as_json and as_csv:
        raise InputError("give --json or --csv, not both")
    if output is not None:
        output_format(output)
        check_writable(output)
        if Path(output).exists() and Path(data).exists() and os.path.samefile(output, data):
            raise InputError(f"the output file {output} is the table itself; choose another name")
    pair = _pair(tnorm, implication, certificate, assignments(values), where or [], timeout)
    rules = opcheck.mine(data, pair, sort=sort, show=show, crisp=crisp, **options)
    if output is not None:
        rules.save(output)
        notify(f"{output}: {rules._summary(len(rules))}")
        if output_format(output) == "csv" and not rules._is_ascii():
            notify("note: the file is UTF-8, which Excel misreads in a .csv; for Excel, write a .xlsx file")
    if as_json:
        sys.stdout.write(rules._json())
    elif as_csv:
        _print_in_utf8(rules._csv())
    elif output is None:
        _print_table(rules._text(len(rules)))


def _print_in_utf8(text: str) -> None:
    """CSV is read by a program, which would take an escape such as \\u5bec for the name itself."""
    if (
        isinstance(sys.stdout, io.TextIOWrapper)
        and codecs.lookup(sys.stdout.encoding).name != "utf-8"
        and not text.isascii()
    ):
        notify(f"note: the CSV is written in UTF-8, not in {sys.stdout.encoding}")
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.stdout.write(text)


def _print_table(text: str) -> None:
    print(text)
    try:
        text.encode(encoding := getattr(sys.stdout, "encoding", None) or "utf-8")
    except UnicodeEncodeError:
        notify(f"note: characters that {encoding} lacks are shown as escapes; --json keeps them")


@taking(table_options)
def measure(
    data: Data,
    tnorm: MaybeTNorm = None,
    implication: MaybeImplication = None,
    antecedent: Annotated[
        list[str] | None, typer.Option("--if", metavar="COLUMN=LABEL", help="An antecedent item. Repeatable.")
    ] = None,
    consequent: Annotated[
        list[str] | None, typer.Option("--then", metavar="COLUMN=LABEL", help="The consequent.")
    ] = None,
    certificate: Saved = None,
    values: Set = None,
    where: Where = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
    include_inadequate: IncludeInadequate = False,
    as_json: Json = False,
    show: Show = None,
    crisp: Crisp = False,
    **options: Any,
) -> None:
    """Show the measures of one rule and of its converse."""
    from opcheck.present.text import rules

    if not antecedent or not consequent:
        raise InputError("give the rule with --if and --then, such as --if PetalLength=Low --then Class=Iris-setosa")
    sides = rule_items("--if", antecedent), rule_items("--then", consequent)
    pair = _pair(tnorm, implication, certificate, assignments(values), where or [], timeout, include_inadequate)
    frame = opcheck.measure(
        data, pair, *sides, show=show, crisp=crisp, include_inadequate=include_inadequate, **options
    )
    if as_json:
        print_json(rules.measures_document(frame, *sides))
    else:
        _print_table(rules.measures_text(frame))


class _TakesPairs(TyperGroup):
    """Typer has no repeatable option of two values, so `--pair T I` is passed on as `--pair T --pair I`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        return super().parse_args(ctx, list(self._spread(iter(args))))

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        raise InputError(f"compare takes one table, and each pair after --pair; {args[0]!r} is left over")

    @staticmethod
    def _spread(words: Iterator[str]) -> Iterator[str]:
        for word in words:
            if word == "--":
                yield from (word, *words)
            elif word == "--pair" or word.startswith("--pair="):
                operands = [word.partition("=")[2] or next(words, "--"), next(words, "--")]
                if any(operand.startswith("--") for operand in operands):
                    raise InputError("--pair takes a t-norm and an implication, such as --pair minimum godel")
                yield from (f"--pair={operand}" for operand in operands)
            else:
                yield word


_compare = typer.Typer(cls=_TakesPairs, subcommand_metavar="", context_settings={"allow_interspersed_args": True})


@_compare.callback(invoke_without_command=True)
@taking(search_options, table_options)
def compare(
    data: Data,
    operands: Annotated[
        list[str] | None, typer.Option("--pair", metavar="T I", callback=from_files, help="A pair. Repeatable.")
    ] = None,
    certificates: Annotated[
        list[str] | None, typer.Option("--certificate", metavar="FILE", help="A saved certificate. Repeatable.")
    ] = None,
    values: Set = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
    include_inadequate: IncludeInadequate = False,
    baseline: Annotated[bool, typer.Option("--baseline/--no-baseline", help="Add the crisp baseline.")] = True,
    as_json: Json = False,
    **options: Any,
) -> None:
    """Compare the rule sets of several pairs on one table."""
    from opcheck.present.text import rules

    listed = operands or []
    sources: dict[str, tuple[str | None, str | None, str | None]]
    sources = {f"{t} / {i}": (t, i, None) for t, i in zip(listed[::2], listed[1::2], strict=True)}
    sources |= {path: (None, None, path) for path in certificates or []}
    if not sources:
        raise InputError("give at least one --pair T I or --certificate FILE")
    shares = _share_values(assignments(values), sources)
    pairs = {name: _pair(*source, shares[name], [], timeout, include_inadequate) for name, source in sources.items()}
    comparison = opcheck.compare(data, pairs, baseline=baseline, include_inadequate=include_inadequate, **options)
    if as_json:
        print_json(rules.comparison_document(comparison))
    else:
        print(rules.comparison_text(comparison))


def _pair(
    tnorm: str | None,
    implication: str | None,
    saved: str | None,
    values: Mapping[str, str],
    where: list[str],
    timeout: float,
    include_inadequate: bool | None = None,
) -> Any:
    """The exported pair. `include_inadequate` is None for a command that doesn't offer it."""
    from opcheck.api.admission import exported

    if certificate := replayed(tnorm, implication, saved, where, timeout):
        return exported(certificate, include_inadequate, values)
    return exported(
        opcheck.certify(tnorm, implication, where=where, values=values, timeout=timeout), include_inadequate
    )


def _share_values(
    values: Mapping[str, str], sources: Mapping[str, tuple[str | None, str | None, str | None]]
) -> dict[str, dict[str, str]]:
    """Each pair gets the values of its own parameters. A value that no pair uses goes to all, which refuse it."""
    used = {name: _parameters(*source, set(values)) if values else set() for name, source in sources.items()}
    stray = values.keys() - set().union(*used.values())
    return {name: {key: value for key, value in values.items() if key in used[name] | stray} for name in sources}


def _parameters(tnorm: str | None, implication: str | None, saved: str | None, declared: set[str]) -> set[str]:
    from opcheck.catalogue.resolve import as_operator

    if saved is not None:
        return set(opcheck.verify(saved)._problem.parameters)
    operators = as_operator("tnorm", tnorm, declared), as_operator("implication", implication, declared)
    return {name for operator in operators for name in operator._term.variables}


COMMANDS: dict[str, Any] = {"mine": mine, "measure": measure, "compare": _compare}
