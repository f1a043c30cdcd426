"""`opcheck export`: a certified pair as a standalone NumPy module."""

from pathlib import Path
from typing import Annotated

from opcheck.cli.declaring import option
from opcheck.cli.output import print_json
from opcheck.cli.pairs import PairSource
from opcheck.cli.parameters import Json, MaybeImplication, MaybeTNorm, Saved, Setting, Timeout
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.files import check_outputs, write_atomically


def export(
    output: Annotated[Path, option("-o --output", "FILE", "The Python module to write.")],
    tnorm: MaybeTNorm = None,
    implication: MaybeImplication = None,
    certificate: Saved = None,
    *,
    setting: Setting,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
) -> None:
    """Write a certified pair as a Python module that needs only NumPy."""
    from opcheck.numeric.standalone import standalone_module

    check_outputs(output)
    pair = PairSource(tnorm, implication, certificate, setting.values, setting.where, timeout).pair()
    module = standalone_module(pair._terms, pair.verdict)
    write_atomically(output, module.source)
    if as_json:
        accuracy = {"points": module.points, "largest_error": module.errors}
        print_json({"format": 1, "file": str(output), **pair.formulas, "verdict": pair.verdict, "accuracy": accuracy})
        return
    print(f"Wrote {output}: a {pair.verdict} pair. Largest error on {module.points} points, against Arb:")
    for name, formula in pair.formulas.items():
        print(f"  {name:<13}{module.errors[name]:<8g}{formula}")


COMMANDS = {"export": export}
