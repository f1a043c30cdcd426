"""The commands `mine`, `measure` and `compare`."""

import codecs
import sys
from typing import Annotated, Any

import opcheck
from opcheck.cli.declaring import Words, flag, formula_option, option
from opcheck.cli.mine_options import Crisp, Data, IncludeInadequate, Reading, Search, Show, rule_items
from opcheck.cli.output import answer, can_print, notify, print_json
from opcheck.cli.pairs import PairSource, named_pairs, taking_pairs
from opcheck.cli.parameters import Json, Set, Timeout
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.errors import InputError
from opcheck.files import check_outputs


def mine(
    data: Data,
    source: PairSource,
    as_json: Json = False,
    as_csv: Annotated[bool, flag("--csv", "Print CSV.")] = False,
    output: Annotated[str | None, option("-o --output", "FILE", "Write a .csv, .json or .xlsx file.")] = None,
    sort: Annotated[
        str | None, option("--sort", "KEY", "confidence, support, coverage, wracc, lift, conviction or length.")
    ] = None,
    show: Show = None,
    crisp: Crisp = False,
    *,
    search: Search,
    reading: Reading,
) -> None:
    """Mine a table's rules with a certified pair."""
    from opcheck.api.ruleset import output_format

    if as_json and as_csv:
        raise InputError("give --json or --csv, not both")
    if output is not None:
        output_format(output)
        check_outputs(output)
    options = search.keywords() | reading.keywords()
    rules = opcheck.mine(data, source.pair(), sort=sort, show=show, crisp=crisp, **options)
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
    if codecs.lookup(sys.stdout.encoding or "utf-8").name != "utf-8" and not text.isascii():
        notify(f"note: the CSV is written in UTF-8, not in {sys.stdout.encoding}")
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    sys.stdout.write(text)


def _print_table(text: str) -> None:
    print(text)
    if not can_print(text):
        notify(f"note: characters that {sys.stdout.encoding} lacks are shown as escapes; --json keeps them")


def measure(
    data: Data,
    antecedent: Annotated[Words, option("--if", "COLUMN=LABEL", "An antecedent item. Repeatable.")] = None,
    consequent: Annotated[Words, option("--then", "COLUMN=LABEL", "The consequent.")] = None,
    *,
    source: PairSource,
    include_inadequate: IncludeInadequate = False,
    as_json: Json = False,
    show: Show = None,
    crisp: Crisp = False,
    reading: Reading,
) -> None:
    """Show the measures of one rule and of its converse."""
    from opcheck.present.text import rules

    if not antecedent or not consequent:
        raise InputError("give the rule with --if and --then, such as --if PetalLength=Low --then Class=Iris-setosa")
    sides = rule_items("--if", antecedent), rule_items("--then", consequent)
    options = reading.keywords() | {"show": show, "crisp": crisp, "include_inadequate": include_inadequate}
    frame = opcheck.measure(data, source.pair(include_inadequate), *sides, **options)
    if as_json:
        print_json(rules.measures_document(frame, *sides))
    else:
        _print_table(rules.measures_text(frame))


@taking_pairs
def compare(
    data: Data,
    operands: Annotated[Words, formula_option("--pair", "T I", "A pair. Repeatable.")] = None,
    certificates: Annotated[Words, option("--certificate", "FILE", "A saved certificate. Repeatable.")] = None,
    values: Set = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
    include_inadequate: IncludeInadequate = False,
    baseline: Annotated[bool, flag("--baseline/--no-baseline", "Add the crisp baseline.")] = True,
    as_json: Json = False,
    *,
    search: Search,
    reading: Reading,
) -> None:
    """Compare the rule sets of several pairs on one table."""
    from opcheck.present.text import rules

    options = search.keywords() | reading.keywords()
    pairs = named_pairs(
        operands or [], certificates or [], PairSource(values=values, timeout=timeout), include_inadequate
    )
    comparison = opcheck.compare(data, pairs, baseline=baseline, include_inadequate=include_inadequate, **options)
    answer(as_json, rules.comparison_document(comparison), rules.comparison_text(comparison))


COMMANDS: dict[str, Any] = {"mine": mine, "measure": measure, "compare": compare}
