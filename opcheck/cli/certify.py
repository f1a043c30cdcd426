"""The commands that decide: certify, check, prove, derive, region and verify."""

import os
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import opcheck
from opcheck.catalogue.options import Options
from opcheck.cli.common import (
    KIND_WORDS,
    Claim,
    FillEdges,
    Implication,
    Json,
    Let,
    MaybeImplication,
    MaybeTNorm,
    Set,
    Timeout,
    TNorm,
    Where,
    assignments,
    error_status,
    exit_status,
    named_operators,
    print_json,
)
from opcheck.cli.operands import from_files
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.files import check_writable
from opcheck.present.text.terminal import reliance

if TYPE_CHECKING:
    from opcheck.api.certificate import Certificate

Method = Annotated[
    str, typer.Option("--method", metavar="auto|analytic|grid", help="analytic never samples; grid never proves.")
]
RequireProof = Annotated[bool, typer.Option("--require-proof", help="Exit with 3 if the verdict is only sampled.")]
RequireReasons = Annotated[
    bool, typer.Option("--require-reasons", help="Refuse a proof that rests on Z3's word, and exit with 3.")
]
Explain = Annotated[bool, typer.Option("--explain", help="Print the proofs.")]
AllSteps = Annotated[bool, typer.Option("--all-steps", help="Print the proofs, those of routine axioms in full too.")]
Output = Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save the certificate.")]
_COLOURS = {"proved": "green", "refuted": "red", "sampled": "yellow", "unknown": "yellow"}


def _print_summary(text: str) -> None:
    def coloured(match: re.Match[str]) -> str:
        return match[1] + typer.style(match[2], fg=_COLOURS[match[2]], bold=True)

    plain = not sys.stdout.isatty() or os.environ.get("NO_COLOR")
    typer.echo(text if plain else re.sub(rf"(?m)^((?:\S+ +)?)({'|'.join(_COLOURS)})\b", coloured, text))


def _explanation(certificate: "Certificate", explain: bool, all_steps: bool) -> dict[str, str]:
    return {"explanation": certificate.explain(all_steps=all_steps)} if explain or all_steps else {}


def _report(
    certificate: "Certificate", as_json: bool, explain: bool, all_steps: bool, output: Path | None, require_proof: bool
) -> None:
    if output is not None and certificate._record.rests_on:
        _ = certificate._short_record  # the summary then speaks of the proofs that are saved
    try:
        explanation = _explanation(certificate, explain, all_steps)
        if as_json:
            print_json(certificate.to_dict() | explanation)
        else:
            _print_summary("\n\n".join([*explanation.values(), str(certificate)]))
    finally:  # a reader that stops early, such as `head`, must not cost the certificate
        if output is not None:
            certificate.save(output)
    raise typer.Exit(exit_status(certificate.verdict, require_proof))


def certify(
    tnorm: TNorm,
    implication: Implication,
    where: Where = None,
    values: Set = None,
    method: Method = "auto",
    require_proof: RequireProof = False,
    require_reasons: RequireReasons = False,
    timeout: Timeout = DEFAULT_TIMEOUT,
    output: Output = None,
    explain: Explain = False,
    all_steps: AllSteps = False,
    as_json: Json = False,
    fill_edges: FillEdges = False,
) -> None:
    """Decide whether a pair is adequate, and derive its GMP."""
    check_writable(output)
    options = {"where": where or (), "values": assignments(values), "method": method, "timeout": timeout}
    options |= {"fill_edges": fill_edges, "require_reasons": require_reasons}
    _report(opcheck.certify(tnorm, implication, **options), as_json, explain, all_steps, output, require_proof)


def check(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of {KIND_WORDS}.")],
    formula: Annotated[str, typer.Argument(metavar="F", callback=from_files, help="A formula, or a catalogue name.")],
    where: Where = None,
    values: Set = None,
    method: Method = "auto",
    require_proof: RequireProof = False,
    require_reasons: RequireReasons = False,
    timeout: Timeout = DEFAULT_TIMEOUT,
    output: Output = None,
    explain: Explain = False,
    all_steps: AllSteps = False,
    as_json: Json = False,
    fill_edges: FillEdges = False,
    neutral: Annotated[
        str | None, typer.Option("--neutral", metavar="VALUE", help="A uninorm's neutral element.")
    ] = None,
) -> None:
    """Decide the axioms of one operator."""
    check_writable(output)
    options = {"where": where or (), "values": assignments(values), "method": method, "timeout": timeout}
    options |= {"fill_edges": fill_edges, "require_reasons": require_reasons}
    _report(
        opcheck.check(kind, formula, neutral=neutral, **options), as_json, explain, all_steps, output, require_proof
    )


def prove(
    claim: Annotated[
        str, typer.Argument(metavar="CLAIM", callback=from_files, help="A statement, or the name of a law.")
    ],
    let: Let = None,
    lemmas: Annotated[
        list[str] | None,
        typer.Option(
            "--lemma", metavar="STATEMENT", callback=from_files, help="Prove this first, and use it. Repeatable."
        ),
    ] = None,
    where: Where = None,
    values: Set = None,
    method: Method = "auto",
    require_proof: RequireProof = False,
    require_reasons: RequireReasons = False,
    timeout: Timeout = DEFAULT_TIMEOUT,
    output: Output = None,
    explain: Explain = False,
    all_steps: AllSteps = False,
    as_json: Json = False,
    fill_edges: FillEdges = False,
) -> None:
    """Decide any claim about any operators."""
    check_writable(output)
    options = {"where": where or (), "values": assignments(values), "method": method, "timeout": timeout}
    options |= {"fill_edges": fill_edges, "require_reasons": require_reasons}
    certificate = opcheck.prove(claim, let=named_operators(let), lemmas=lemmas or (), **options)
    _report(certificate, as_json, explain, all_steps, output, require_proof)


def derive(
    tnorm: TNorm,
    implication: Implication,
    where: Where = None,
    values: Set = None,
    latex: Annotated[bool, typer.Option("--latex", help="Print the formula as LaTeX.")] = False,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
) -> None:
    """Print the simplified GMP, T(x, I(x, y))."""
    from opcheck.catalogue.resolve import resolve
    from opcheck.engine.clock import clock_for
    from opcheck.engine.investigation import derived_formula
    from opcheck.notation.write.latex import to_latex
    from opcheck.verifier.certificate import problem_document
    from opcheck.verifier.printer import show

    problem = resolve({"tnorm": tnorm, "implication": implication}, Options(where or (), assignments(values)))
    gmp = derived_formula(problem, clock_for(timeout))
    if as_json:
        print_json(problem_document(problem) | {"gmp": show(gmp), "latex": to_latex(gmp)})
    else:
        print(to_latex(gmp) if latex else show(gmp))


def region(
    tnorm: MaybeTNorm = None,
    implication: MaybeImplication = None,
    claim: Claim = None,
    let: Let = None,
    where: Where = None,
    values: Set = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
) -> None:
    """Find the parameter values for which a pair is adequate, or a claim holds."""
    options = {"where": where or (), "values": assignments(values), "timeout": timeout}
    found = opcheck.region(tnorm, implication, claim=claim, let=named_operators(let), **options)
    if as_json:
        print_json(found.to_dict())
    else:
        print(found)
    raise typer.Exit(0 if found.to_dict()["undecided"] == "False" else 3)


def verify(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Certificates saved with -o.")],
    explain: Explain = False,
    all_steps: AllSteps = False,
    require_reasons: RequireReasons = False,
    timeout: Annotated[
        float, typer.Option("--timeout", metavar="SECONDS", help="Time limit for each file.")
    ] = DEFAULT_TIMEOUT,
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
