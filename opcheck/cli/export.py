"""`opcheck export`: a certified pair as a standalone NumPy module."""

from pathlib import Path
from typing import Annotated

import typer

from opcheck.cli.common import (
    Json,
    MaybeImplication,
    MaybeTNorm,
    Saved,
    Set,
    Timeout,
    Where,
    assignments,
    print_json,
    replayed,
)
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.errors import InputError
from opcheck.files import check_writable, write_atomically


def export(
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The Python module to write.")],
    tnorm: MaybeTNorm = None,
    implication: MaybeImplication = None,
    certificate: Saved = None,
    where: Where = None,
    set_: Set = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
    json: Json = False,
) -> None:
    """Write a certified pair as a Python module that needs only NumPy."""
    import opcheck
    from opcheck.numeric.standalone import standalone_module

    values = assignments(set_)
    check_writable(output)
    if certificate and output.exists() and Path(certificate).exists() and output.samefile(certificate):
        raise InputError(f"-o must name a new file for the module, not the certificate {certificate}")
    if saved := replayed(tnorm, implication, certificate, where, timeout):
        pair = saved.export(**values)
    else:
        pair = opcheck.certify(tnorm, implication, where=where or (), values=values, timeout=timeout).export()
    module = standalone_module(pair._terms, pair.verdict)
    write_atomically(output, module.source)
    if json:
        accuracy = {"points": module.points, "largest_error": module.errors}
        print_json({"format": 1, "file": str(output), **pair.formulas, "verdict": pair.verdict, "accuracy": accuracy})
        return
    print(f"Wrote {output}: a {pair.verdict} pair. Largest error on {module.points} points, against Arb:")
    for name, formula in pair.formulas.items():
        print(f"  {name:<13}{module.errors[name]:<8g}{formula}")


COMMANDS = {"export": export}
