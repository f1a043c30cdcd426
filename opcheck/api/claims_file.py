"""Check all the claims of a file against the verdicts that its authors expect."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType
from typing import Any

from opcheck.api.certificate import Certificate, certify_problem
from opcheck.api.region import Region, kept_region, settled
from opcheck.catalogue.claims_file import Statement, read_claims
from opcheck.catalogue.options import Options, listed
from opcheck.catalogue.storage import check_key
from opcheck.engine.clock import DEFAULT_TIMEOUT, Clock
from opcheck.engine.crew import crew_size, in_parallel
from opcheck.engine.filling import with_edges_filled
from opcheck.errors import InputError, notice
from opcheck.files import FilePath, check_outputs, guarding_inputs, make_folder
from opcheck.notation.read.inputs import about
from opcheck.present.text.tabular import counted, flush_left, printable
from opcheck.progress import Progress
from opcheck.results import AlwaysTrue, Result
from opcheck.verifier.record import Record

_OUTCOMES = ("agrees", "disagrees", "open")


class CheckedClaims(Result, AlwaysTrue):
    """Each claim of a file, with its certificate, and whether that is as expected."""

    _MADE_BY = "opcheck.check_claims"
    _statements: list[Statement]
    _certificates: dict[str, Certificate | Region]

    @property
    def certificates(self) -> Mapping[str, Certificate | Region]:
        """By the claim's name. One with an exact condition has a Region."""
        return MappingProxyType(self._certificates)

    @property
    def outcomes(self) -> dict[str, str]:
        """By the claim's name: agrees, disagrees, or open where the verdict is too weak to tell."""
        return {s.name: _outcome(s.expected, self._certificates[s.name].verdict) for s in self._statements}

    @property
    def agrees(self) -> bool:
        """Whether every claim does."""
        return set(self.outcomes.values()) == {"agrees"}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        outcomes = self.outcomes
        claims = [
            {
                "name": statement.name,
                "description": statement.description,
                "expected": statement.expected,
                "verdict": self._certificates[statement.name].verdict,
                "outcome": outcomes[statement.name],
                "certificate": self._certificates[statement.name].to_dict(),
            }
            for statement in self._statements
        ]
        counts = Counter(outcomes.values())
        return {"format": 1, "counts": {outcome: counts[outcome] for outcome in _OUTCOMES}, "claims": claims}

    def __str__(self) -> str:
        outcomes, rows, faults = self.outcomes, [], []
        for statement in self._statements:
            certificate, is_right = self._certificates[statement.name], outcomes[statement.name] == "agrees"
            remark = "as expected" if is_right else f"EXPECTED {statement.expected}"
            rests_on = certificate.to_dict().get("rests_on", {})
            solvers = rests_on if isinstance(rests_on, str) else " and ".join(sorted(set(rests_on.values())))
            rows.append((statement.name, certificate.verdict, remark + f"; rests on {solvers}" * bool(solvers)))
            if not is_right:
                title = ": ".join(filter(None, [statement.place, statement.name, statement.description]))
                reason = "every property is proved" if certificate.verdict == "proved" else certificate._reason()
                if statement.exactly_when is not None:
                    reason = certificate._reason()
                elif statement.problem.statements:
                    reason = "it is proved" if certificate.verdict == "proved" else f"the {reason}"
                faults.append(f"{printable(title)}\n  {printable(reason)}")
        counts = Counter(outcomes.values())
        words = {"agrees": "as expected", "disagrees": "not as expected", "open": "left open"}
        tally = ", ".join(f"{counts[outcome]} {words[outcome]}" for outcome in _OUTCOMES if counts[outcome])
        return "\n\n".join([flush_left(rows), *faults, f"{counted(len(rows), 'claim')}: {tally}."])

    def _shortfall(self) -> str:
        return "" if self.agrees else "not all of these claims are as expected: test .agrees instead"


@guarding_inputs()
def check_claims(
    path: FilePath,
    names: str | Iterable[str] | None = None,
    *,
    output: FilePath | None = None,
    jobs: int | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    require_reasons: bool = False,
    progress: bool | None = None,
) -> CheckedClaims:
    """Decide the claims of a TOML file, or those of these names, and save each certificate in the folder `output`.

    `timeout` is for each claim, and `require_reasons` is as for `certify`. A claim whose certificate is in the folder
    already is replayed and not decided again, so an interrupted run goes on where it stopped.
    """
    options, size = Options(timeout=timeout, require_reasons=require_reasons), crew_size(jobs)
    statements = _chosen(read_claims(Path(path), options), names)
    files = {} if output is None else {name: Path(output, f"{name}.json") for name in statements}
    if output is not None:
        make_folder(output)
    check_outputs(*files.values())
    finished: list[Certificate | Region] = []

    def decide(name: str, whole: Clock) -> Certificate | Region:
        with about(statements[name].place):
            finished.append(certificate := _certificate(statements[name], files.get(name), whole.part(options.timeout)))
        return certificate

    try:
        with Progress(progress) as bar:
            certificates = in_parallel(decide, list(statements), size, bar.counter("claims", len(statements)))
    except KeyboardInterrupt:
        if files:
            notice(f"stopped after {counted(len(finished), 'claim')} of {len(files)}; run it again to go on")
        raise
    if replayed := sum(certificate._from_file for certificate in finished):
        notice(f"replayed {counted(replayed, 'certificate')} from {output}; remove one to decide its claim again")
    return CheckedClaims._of(_statements=list(statements.values()), _certificates=certificates)


def _certificate(statement: Statement, file: Path | None, clock: Clock) -> Certificate | Region:
    """The one that is saved in the file, if it settles this very claim. Otherwise a new one, which is saved there."""
    problem, options = statement.problem, replace(statement.options, fill_edges=False)
    problem = with_edges_filled(problem, clock) if statement.options.fill_edges else problem
    if statement.exactly_when is not None:
        return kept_region(problem, options, statement.exactly_when, file, clock)
    if isinstance(record := settled(problem, options, file, clock), Record):
        return Certificate._of(_record=record, _timeout=options.timeout, _from_file=True)
    certificate = certify_problem(problem, options, bool(problem.statements), clock)
    if file is not None:
        certificate._polish(clock)
        certificate.save(file)
    return certificate


def _chosen(statements: list[Statement], names: str | Iterable[str] | None) -> dict[str, Statement]:
    by_name = {statement.name: statement for statement in statements}
    wanted = list(by_name) if names is None else listed(names)
    if not wanted:
        raise InputError("names is empty: name at least one claim, or pass None for all of them")
    for name in wanted:
        check_key(str(name), list(by_name), "claim")
    return {name: by_name[name] for name in wanted}


def _outcome(expected: str, verdict: str) -> str:
    """A proof is as good as a grid that found nothing. The converse is no disagreement, but settles nothing."""
    if verdict == expected or (expected, verdict) == ("sampled", "proved"):
        return "agrees"
    return "disagrees" if verdict in ("proved", "refuted") else "open"
