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
from opcheck.present.text.terminal import reliance

if TYPE_CHECKING:
    from opcheck.api.certificate import Certificate

Explain = Annotated[bool, flag("--explain", "Print the proofs.")]
AllSteps = Annotated[bool, flag("--all-steps", "Print the proofs, those of routine axioms in full too.")]
_COLOURS = {"proved": "green", "refuted": "red", "sampled": "yellow", "unknown": "yellow"}


def _print_summary(text: str) -> None:
    def coloured(match: re.Match[str]) -> str:
        return match[1] + typer.style(match[2], fg=_COLOURS[match[2]], bold=True)

    if sys.stdout.isatty() and not os.environ.get("NO_COLOR"):
        typer.echo(re.sub(rf"(?m)^((?:\S+ +)?)({'|'.join(_COLOURS)})\b", coloured, text))
    else:
        print(text)


def _explanation(certificate: "Certificate", explain: bool, all_steps: bool) -> dict[str, str]:
    return {"explanation": certificate.explain(all_steps=all_steps)} if explain or all_steps else {}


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
    output: Annotated[Path | None, option("--output -o", "FILE", "Save the certificate.")] = None
    explain: Explain = False
    all_steps: AllSteps = False
    as_json: Json = False
    fill_edges: FillEdges = False

    def run(self, decide: Callable[..., "Certificate"], *operands: Any, **own: Any) -> None:
        check_outputs(self.output)
        shared = {name: getattr(self, name) for name in ("method", "timeout", "fill_edges", "require_reasons")}
        certificate = decide(*operands, **own, **self.setting.keywords(), **self.hypotheses.keywords(), **shared)
        if self.output is not None and certificate._record.rests_on:
            _ = certificate._short_record  # the summary then speaks of the proofs that are saved
        try:
            explanation = _explanation(certificate, self.explain, self.all_steps)
            if self.as_json:
                print_json(certificate.to_dict() | explanation)
            else:
                _print_summary("\n\n".join([*explanation.values(), str(certificate)]))
        finally:  # a reader that stops early, such as `head`, must not cost the certificate
            if self.output is not None:
                certificate.save(self.output)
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
    *,
    deciding: _Deciding,
) -> None:
    """Decide any claim about any operators."""
    deciding.run(opcheck.prove, claim, let=named_operators(let), lemmas=lemmas or ())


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
    as_json: Json = False,
) -> None:
    """Find the parameter values for which a pair is adequate, or a claim holds."""
    found = opcheck.region(
        tnorm, implication, claim=claim, let=named_operators(let), **setting.keywords(), timeout=timeout
    )
    answer(as_json, found.to_dict(), found)
    raise typer.Exit(0 if found.to_dict()["undecided"] == "False" else 3)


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
    message = (
        f"{path}: {certificate.verdict}, {'and the replay confirms it' if decided else 'which no replay can confirm'}"
    )
    message = ". ".join(filter(None, [message, reliance(certificate._record)]))
    result = {"file": str(path), "status": 0 if decided else 3, "verdict": certificate.verdict, "message": message}
    result |= {"rests_on": rests_on} if (rests_on := certificate._record.rests_on) else {}
    return result | _explanation(certificate, explain, all_steps)


COMMANDS = {command.__name__: command for command in (certify, check, prove, derive, region, verify)}
