"""`opcheck export`: a certified pair, or one certified operator, as a standalone NumPy module."""

from pathlib import Path
from typing import Annotated, Any

from opcheck.cli.declaring import option
from opcheck.cli.output import print_json
from opcheck.cli.pairs import PairSource
from opcheck.cli.parameters import Json, Saved, Setting, Timeout, formula
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.errors import InputError
from opcheck.files import check_outputs, write_atomically


def export(
    output: Annotated[Path, option("-o --output", "FILE", "The Python module to write.")],
    first: Annotated[str | None, formula("[T|KIND]", "A pair's t-norm, or a kind such as tconorm.")] = None,
    second: Annotated[str | None, formula("[I|F]", "The pair's implication, or an operator of that kind.")] = None,
    certificate: Saved = None,
    *,
    setting: Setting,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
) -> None:
    """Write a certified pair, or one operator, as a Python module that needs only NumPy."""
    from opcheck.notation.kind_names import label
    from opcheck.numeric.pair import Pair
    from opcheck.numeric.standalone import standalone_module
    from opcheck.verifier.printer import show

    check_outputs(output)
    found = _exported(PairSource(first, second, certificate, setting.values, setting.where, timeout), setting)
    noun, terms = ("pair", found._terms) if isinstance(found, Pair) else (label(found.kind), {found.kind: found._term})
    module, formulas = standalone_module(terms, found.verdict), {name: show(term) for name, term in terms.items()}
    write_atomically(output, module.source)
    if as_json:
        accuracy = {"points": module.points, "largest_error": module.errors}
        print_json({"format": 1, "file": str(output), **formulas, "verdict": found.verdict, "accuracy": accuracy})
        return
    print(f"Wrote {output}: a {found.verdict} {noun}. Largest error on {module.points} points, against Arb:")
    for name, text in formulas.items():
        print(f"  {name:<13}{module.errors[name]:<8g}{text}")


def _exported(source: PairSource, setting: Setting) -> Any:
    from opcheck.api.deciding import axioms_certified
    from opcheck.catalogue.names import KINDS, name_key
    from opcheck.catalogue.options import Options
    from opcheck.catalogue.resolve import is_in_catalogue

    if source.certificate is not None:
        return source.replayed().export(**setting.keywords()["values"] or {})
    if source.tnorm is None or source.implication is None:
        raise InputError("give a t-norm and an implication, a kind and an operator, or --certificate FILE")
    if name_key(source.tnorm).removesuffix("s") not in KINDS or is_in_catalogue("tnorm", source.tnorm):
        return source.pair()
    options = Options(**setting.keywords(), timeout=source.timeout)
    return axioms_certified(source.tnorm, source.implication, options).export()


COMMANDS = {"export": export}
