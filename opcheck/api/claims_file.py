"""Check all the claims of a file against the verdicts that its authors expect."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any

from opcheck.api.certificate import Certificate, certify_problem
from opcheck.catalogue.claims_file import Statement, read_claims
from opcheck.catalogue.storage import check_key
from opcheck.engine.clock import DEFAULT_TIMEOUT, Clock, checked_timeout
from opcheck.engine.crew import crew_size, in_parallel
from opcheck.errors import InputError
from opcheck.files import check_writable, make_folder
from opcheck.notation.read.inputs import about
from opcheck.present.text.tabular import counted, flush_left, printable
from opcheck.progress import Progress

_OUTCOMES = ("agrees", "disagrees", "open")


class CheckedClaims:
    """Each claim of a file, with its certificate, and whether that is as expected."""

    _statements: list[Statement]
    _certificates: dict[str, Certificate]

    def __init__(self) -> None:
        raise TypeError("CheckedClaims come from opcheck.check_claims")

    @property
    def certificates(self) -> Mapping[str, Certificate]:
        """By the claim's name."""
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
            solvers = " and ".join(sorted(set(certificate._record.rests_on.values())))
            rows.append((statement.name, certificate.verdict, remark + f"; rests on {solvers}" * bool(solvers)))
            if not is_right:
                title = ": ".join(filter(None, [statement.place, statement.name, statement.description]))
                reason = "every property is proved" if certificate.verdict == "proved" else certificate._reason()
                if statement.problem.statements:
                    reason = "it is proved" if certificate.verdict == "proved" else f"the {reason}"
                faults.append(f"{printable(title)}\n  {printable(reason)}")
        counts = Counter(outcomes.values())
        words = {"agrees": "as expected", "disagrees": "not as expected", "open": "left open"}
        tally = ", ".join(f"{counts[outcome]} {words[outcome]}" for outcome in _OUTCOMES if counts[outcome])
        return "\n\n".join([flush_left(rows), *faults, f"{counted(len(rows), 'claim')}: {tally}."])

    __repr__ = __str__


def check_claims(
    path: str | os.PathLike[str],
    names: str | Iterable[str] | None = None,
    *,
    output: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    require_reasons: bool = False,
    progress: bool | None = None,
) -> CheckedClaims:
    """Decide the claims of a TOML file, or those of these names, and save each certificate in the folder `output`.

    `timeout` is for each claim, and `require_reasons` is as for `certify`.
    """
    seconds, size = checked_timeout(timeout), crew_size(jobs)
    statements = _chosen(read_claims(Path(path)), names)
    files = {} if output is None else {name: Path(output, f"{name}.json") for name in statements}
    if output is not None:
        make_folder(output)
    for file in files.values():
        check_writable(file)

    def decide(name: str, whole: Clock) -> Certificate:
        problem, fill_edges = statements[name].problem, statements[name].fill_edges
        with about(statements[name].place):
            return certify_problem(
                problem,
                timeout=seconds,
                extras=bool(problem.statements),
                fill_edges=fill_edges,
                require_reasons=require_reasons,
                within=whole,
            )

    with Progress(progress) as bar:
        certificates = in_parallel(decide, list(statements), size, bar.counter("claims", len(statements)))
        report = bar.counter("saving", len(files))
        for done, (name, file) in enumerate(files.items()):
            report(done)
            certificates[name].save(file)
    checked = object.__new__(CheckedClaims)
    checked._statements, checked._certificates = list(statements.values()), certificates
    return checked


def _chosen(statements: list[Statement], names: str | Iterable[str] | None) -> dict[str, Statement]:
    by_name = {statement.name: statement for statement in statements}
    wanted = list(by_name if names is None else [names] if isinstance(names, str) else names)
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
