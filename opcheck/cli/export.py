"""`opcheck export`: a certified pair as a standalone NumPy module."""

from pathlib import Path
from typing import Annotated

import typer

from opcheck._files import write_atomically
from opcheck.cli.common import Json, Set, Timeout, Where, assignments, print_json
from opcheck.errors import InputError


def export(
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The Python module to write.")],
    tnorm: Annotated[str | None, typer.Argument(metavar="T", help="A t-norm: a formula or a catalogue name.")] = None,
    implication: Annotated[str | None, typer.Argument(metavar="I", help="An implication, likewise.")] = None,
    certificate: Annotated[
        Path | None, typer.Option("--certificate", metavar="FILE", help="A saved certificate, in place of T and I.")
    ] = None,
    where: Where = None,
    set_: Set = None,
    timeout: Timeout = 60,
    json: Json = False,
) -> None:
    """Write a certified pair as a Python module that needs only NumPy."""
    import opcheck
    from opcheck.numeric.standalone import standalone_module

    values = assignments(set_)
    if certificate is None:
        if tnorm is None or implication is None:
            raise InputError("export needs a t-norm and an implication, or --certificate FILE")
        pair = opcheck.certify(tnorm, implication, where=where or (), values=values, timeout=timeout).export()
    else:
        if tnorm is not None or where:
            raise InputError("--certificate holds the pair and its range, so leave out T, I and --where")
        if output.exists() and certificate.exists() and output.samefile(certificate):
            raise InputError(f"-o must name a new file for the module, not the certificate {certificate}")
        pair = opcheck.verify(certificate).export(**values)
    module = standalone_module(pair)
    write_atomically(output, module.source)
    if json:
        accuracy = {"points": module.points, "largest_error": module.errors}
        print_json({"format": 1, "file": str(output), **pair.formulas, "verdict": pair.verdict, "accuracy": accuracy})
        return
    print(f"Wrote {output}: a {pair.verdict} pair. Largest error on {module.points} points, against Arb:")
    for name, formula in pair.formulas.items():
        print(f"  {name:<13}{module.errors[name]:<8g}{formula}")


COMMANDS = {"export": export}
