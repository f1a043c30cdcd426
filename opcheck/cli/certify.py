"""The commands that decide: certify, check, prove, derive, region and verify."""

import os
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import opcheck
from opcheck.cli.declaring import Words, argument, flag, formula, formula_option, option
from opcheck.cli.output import answer, error_status, exit_status, print_json
from opcheck.cli.parameters import (
    Claim,
    FillEdges,
    Hypotheses,
    Implication,
    Json,
    Kind,
    Let,
    MaybeImplication,
    MaybeTNorm,
    RequireReasons,
    Setting,
    Timeout,
    TNorm,
    named_operators,
)
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.files import check_outputs

if TYPE_CHECKING:
    from opcheck.api.certificate import Certificate
    from opcheck.api.region import Region

Explain = Annotated[bool, flag("--explain", "Print the proofs.")]
AllSteps = Annotated[bool, flag("--all-steps", "Print the proofs, those of routine axioms in full too.")]
Output = Annotated[Path | None, option("--output -o", "FILE", "Save the certificate.")]
_COLOURS = {"proved": "green", "refuted": "red", "sampled": "yellow", "unknown": "yellow"}


def _print_summary(text: str) -> None:
    def coloured(match: re.Match[str]) -> str:
        return match[1] + typer.style(match[2], fg=_COLOURS[match[2]], bold=True)

    if sys.stdout.isatty() and not os.environ.get("NO_COLOR"):
        typer.echo(re.sub(rf"(?m)^((?:\S+ +)?)({'|'.join(_COLOURS)})\b", coloured, text))
    else:
        print(text)


def _explanation(certificate: "Certificate | Region", explain: bool, all_steps: bool) -> dict[str, str]:
    return {"explanation": certificate.explain(all_steps=all_steps)} if explain or all_steps else {}


def _show(result: "Certificate | Region", output: Path | None, explain: bool, all_steps: bool, as_json: bool) -> None:
    if output is not None and result._reliance:
        result._polish_now()  # the summary then speaks of the proofs that are saved
    try:
        explanation = _explanation(result, explain, all_steps)
        if as_json:
            print_json(result.to_dict() | explanation)
        else:
            _print_summary("\n\n".join([*explanation.values(), str(result)]))
    finally:  # a reader that stops early, such as `head`, must not cost the certificate
        if output is not None:
            result.save(output)


@dataclass(frozen=True)
class _Deciding:
    """The options that certify, check and prove share."""

    setting: Setting
    hypotheses: Hypotheses
    method: Annotated[str, option("--method", "auto|analytic|grid", "analytic never samples; grid never proves.")] = (
        "auto"
    )
    require_proof: Annotated[bool, flag("--require-proof", "Exit with 3 if the verdict is only sampled.")] = False
    require_reasons: RequireReasons = False
    timeout: Timeout = DEFAULT_TIMEOUT
    output: Output = None
    explain: Explain = False
    all_steps: AllSteps = False
    as_json: Json = False
    fill_edges: FillEdges = False

    def run(self, decide: Callable[..., "Certificate | Region"], *operands: Any, **own: Any) -> None:
        check_outputs(self.output)
        shared = {name: getattr(self, name) for name in ("method", "timeout", "fill_edges", "require_reasons")}
        certificate = decide(*operands, **own, **self.setting.keywords(), **self.hypotheses.keywords(), **shared)
        _show(certificate, self.output, self.explain, self.all_steps, self.as_json)
        raise typer.Exit(exit_status(certificate.verdict, self.require_proof))


def certify(tnorm: TNorm, implication: Implication, deciding: _Deciding) -> None:
    """Decide whether a pair is adequate, and derive its GMP."""
    deciding.run(opcheck.certify, tnorm, implication)


def check(
    kind: Kind,
    operator: Annotated[str, formula("F", "A formula, or a catalogue name.")],
    deciding: _Deciding,
    neutral: Annotated[str | None, option("--neutral", "VALUE", "A uninorm's neutral element.")] = None,
) -> None:
    """Decide the axioms of one operator."""
    deciding.run(opcheck.check, kind, operator, neutral=neutral)


def prove(
    claim: Annotated[str, formula("CLAIM", "A statement, or the name of a law.")],
    let: Let = None,
    lemmas: Annotated[
        Words, formula_option("--lemma", "STATEMENT", "Prove this first, and use it. Repeatable.")
    ] = None,
    exactly_when: Annotated[
        str | None, formula_option("--exactly-when", "CONDITION", "Claim it for just these parameter values.")
    ] = None,
    *,
    deciding: _Deciding,
) -> None:
    """Decide any claim about any operators."""
    deciding.run(opcheck.prove, claim, let=named_operators(let), lemmas=lemmas or (), exactly_when=exactly_when)


def derive(
    tnorm: TNorm,
    implication: Implication,
    setting: Setting,
    latex: Annotated[bool, flag("--latex", "Print the formula as LaTeX.")] = False,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
) -> None:
    """Print the simplified GMP, T(x, I(x, y))."""
    from opcheck.api.deciding import derivation
    from opcheck.catalogue.options import Options
    from opcheck.notation.write.latex import to_latex
    from opcheck.verifier.certificate import problem_document

    problem, gmp = derivation(tnorm, implication, Options(**setting.keywords(), timeout=timeout))
    document = problem_document(problem) | {"gmp": str(gmp), "latex": to_latex(gmp)}
    answer(as_json, document, document["latex" if latex else "gmp"])


def region(
    tnorm: MaybeTNorm = None,
    implication: MaybeImplication = None,
    claim: Claim = None,
    let: Let = None,
    *,
    setting: Setting,
    timeout: Timeout = DEFAULT_TIMEOUT,
    output: Output = None,
    explain: Explain = False,
    as_json: Json = False,
) -> None:
    """Find the parameter values for which a pair is adequate, an operator is of its kind, or a claim holds."""
    check_outputs(output)
    found = opcheck.region(
        tnorm, implication, claim=claim, let=named_operators(let), **setting.keywords(), timeout=timeout
    )
    _show(found, output, explain, False, as_json)
    raise typer.Exit(exit_status(found.verdict, require_proof=True))


def verify(
    files: Annotated[list[Path], argument("FILE...", "Certificates saved with -o.")],
    explain: Explain = False,
    all_steps: AllSteps = False,
    require_reasons: RequireReasons = False,
    timeout: Annotated[float, option("--timeout", "SECONDS", "Time limit for each file.")] = DEFAULT_TIMEOUT,
    as_json: Json = False,
) -> None:
    """Replay saved certificates, with no search."""
    results = []
    for path in files:
        results.append(result := _verified(path, timeout, explain, all_steps, require_reasons))
        if not as_json:
            stream = sys.stdout if "verdict" in result else sys.stderr
            print(*filter(None, [result.get("explanation"), result["message"]]), sep="\n\n", file=stream)
    if as_json:
        print_json({"format": 1, "files": results})
    statuses = {result["status"] for result in results}
    raise typer.Exit(next(status for status in (1, 2, 3, 0) if status in statuses))


def _verified(path: Path, timeout: float, explain: bool, all_steps: bool, require_reasons: bool) -> dict[str, Any]:
    try:
        certificate = opcheck.verify(path, timeout=timeout, require_reasons=require_reasons)
    except opcheck.OpcheckError as error:
        message = f"error: {error}" if str(path) in str(error) else f"error: {path}: {error}"
        return {"file": str(path), "status": error_status(error), "message": message}
    decided = certificate.verdict in ("proved", "refuted")
    ending = "and the replay confirms it" if decided else "which no replay can confirm"
    message = f"{path}: {certificate.verdict}, {ending}"
    if isinstance(certificate, opcheck.Region):
        message = f"{path}: {certificate._replayed}"
    message = ". ".join(filter(None, [message, certificate._reliance]))
    result = {"file": str(path), "status": 0 if decided else 3, "verdict": certificate.verdict, "message": message}
    result |= {"rests_on": rests_on} if (rests_on := certificate.to_dict().get("rests_on")) else {}
    return result | _explanation(certificate, explain, all_steps)


COMMANDS = {command.__name__: command for command in (certify, check, prove, derive, region, verify)}
