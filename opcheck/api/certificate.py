"""The result of `certify`, `check` and `prove`."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from opcheck.engine.clock import DEFAULT_TIMEOUT, Clock, checked_timeout, clock_for
from opcheck.engine.filling import with_edges_filled
from opcheck.engine.investigation import investigate, justified, polished, reason, without_solver
from opcheck.errors import InputError, NotCertifiedError
from opcheck.files import write_atomically
from opcheck.notation.read.inputs import read_values
from opcheck.present.text.terminal import summary, under_law
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.certificate import to_document, to_text
from opcheck.verifier.findings import Finding
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record
from opcheck.verifier.term import Term, all_of, substitute
from opcheck.verifier.witness import truth_at

if TYPE_CHECKING:
    import sympy

    from opcheck.numeric.pair import Pair


class Certificate:
    """The verdicts on a pair, on one operator or on a claim, with their evidence. Only opcheck's functions make one."""

    _record: Record
    _timeout: float
    _spare_seconds: float  # what was left of it, for polishing the proofs
    _from_file: bool
    _law = ""  # what the claim was asked as. It is shown but never saved, since a replay can't confirm a name.

    def __init__(self) -> None:
        raise TypeError("a Certificate comes from opcheck.certify, opcheck.check, opcheck.prove or opcheck.verify")

    @classmethod
    def _of(cls, record: Record, timeout: float, spare_seconds: float = 0, from_file: bool = False) -> Certificate:
        certificate = object.__new__(cls)
        certificate._record, certificate._from_file = record, from_file
        certificate._timeout, certificate._spare_seconds = timeout, spare_seconds
        return certificate

    @property
    def verdict(self) -> str:
        """proved, sampled, unknown or refuted: the claim's, or the worst among the axioms and a pair's TC and MTC."""
        return self._record.verdict

    @property
    def properties(self) -> Mapping[str, Finding]:
        """The finding on each property, by name."""
        return MappingProxyType({n: f for n, f in self._record.properties.items() if n not in self.continuity})

    @property
    def continuity(self) -> Mapping[str, Finding]:
        """For a checked t-norm or implication: the findings on continuous, left-continuous and right-continuous."""
        return MappingProxyType({n: f for n, f in self._record.properties.items() if n in self._problem.continuities})

    @property
    def witness(self) -> Mapping[str, str] | None:
        """Where the first property that makes the verdict "refuted" fails. None for any other verdict."""
        return next((w for name in self._problem.decisive if (w := self.properties[name].witness) is not None), None)

    @property
    def gmp(self) -> sympy.Expr | None:
        """T(x, I(x, y)), simplified as far as could be proved. None for a single operator."""
        return self._derived() if self._problem.is_pair else None

    @property
    def natural_negation(self) -> sympy.Expr | None:
        """I(x, 0) for a checked implication, and None otherwise."""
        return None if self._problem.is_pair else self._derived()

    @property
    def directional(self) -> bool | None:
        """Whether G(x, y) and G(y, x) differ somewhere. None where that isn't decided."""
        return self.to_dict().get("directional")

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: the saved file, less its proofs."""
        return to_document(self._record, proofs=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate with its proofs, for `opcheck.verify`."""
        write_atomically(path, to_text(to_document(self._short_record, proofs=True)))

    def explain(self, *, all_steps: bool = False) -> str:
        """The proofs and counterexamples, in words. Routine axioms get a line each, unless `all_steps` is set."""
        from opcheck.present.text.explain import explanation_text

        return explanation_text(self._short_record, all_steps)

    def export(self, /, **values: Any) -> Pair:
        """Accurate NumPy callables for a certified pair. A family needs a value in range for each parameter."""
        return self._export(values, tolerated=())

    def __str__(self) -> str:
        return under_law(self._law, summary(self._record))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        from opcheck.present.reports.notebook import certificate_html

        return certificate_html(self._record)

    @cached_property
    def _short_record(self) -> Record:
        self._record = polished(self._record, self._spare_seconds)  # so that the summary is of the proofs shown
        return self._record

    @property
    def _problem(self) -> Problem:
        return self._record.problem

    @property
    def _gmp(self) -> Term:
        if self._record.derived is None or not self._problem.is_pair:
            raise InputError("this certificate is not about a pair; a t-norm and an implication are needed")
        return self._record.derived

    def _derived(self) -> sympy.Expr | None:
        from opcheck.notation.read.sympy_terms import to_sympy

        return None if self._record.derived is None else to_sympy(self._record.derived)

    def _reason(self) -> str:
        """The properties that share the certificate's verdict, each with its message."""
        return reason(self._record)

    def _study_pair(self, /, **values: Any) -> Pair:
        """As `export`, but for `measure` and `compare` a pair may fail TC or MTC. It is then marked so."""
        return self._export(values, tolerated=("TC", "MTC"))

    def _export(self, given: Mapping[str, Any], tolerated: tuple[str, ...]) -> Pair:
        from opcheck.numeric.pair import make_pair

        gmp, problem = self._gmp, self._problem
        verdicts = {name: finding.verdict for name, finding in self.properties.items()}
        failed = tuple(name for name in tolerated if verdicts[name] == "refuted")
        if {verdict for name, verdict in verdicts.items() if name not in failed} & {"refuted", "unknown"}:
            state = "not adequate" if self.verdict == "refuted" else "not certified"
            raise NotCertifiedError(f"the pair is {state}. {self._reason()}", self.verdict)
        values = self._complete(read_values(given))
        # A grid says nothing of a value that it didn't try, and a file's word for one is worth nothing.
        if (problem.parameters and self.verdict != "proved") or (self._from_file and "sampled" in verdicts.values()):
            fixed = Problem(problem.formulas, problem.where, values)
            return certify_problem(fixed, timeout=self._timeout)._export({}, tolerated)
        terms = (tidy(substitute(t, values)) for t in (problem.formulas["tnorm"], problem.formulas["implication"], gmp))
        return make_pair(*terms, verdict=self.verdict, failed=failed)

    def _complete(self, given: dict[str, Term]) -> dict[str, Term]:
        """A value for every parameter, confirmed to be in range."""
        problem = self._problem
        for name, value in given.items():
            if name not in problem.parameters and problem.values.get(name) is not value:
                known = f"it was certified for {name} = {problem.values[name]}" if name in problem.values else ""
                raise InputError(f"can't export with {name} = {value}: {known or f'the pair has no parameter {name}'}")
        if missing := [name for name in problem.parameters if name not in given]:
            raise InputError(
                f"a family needs a value for {', '.join(missing)}: pass {missing[0]}=... or --set {missing[0]}=..."
            )
        values = {**problem.values, **given}
        if truth_at(all_of(*problem.range), values) is not True:
            point = ", ".join(f"{name} = {value}" for name, value in given.items())
            raise InputError(f"{point} is outside the certified range, {' and '.join(map(show, problem.where))}")
        return values


def certify_problem(
    problem: Problem,
    *,
    method: str = "auto",
    timeout: float = DEFAULT_TIMEOUT,
    extras: bool = True,
    fill_edges: bool = False,
    require_reasons: bool = False,
    within: Clock | None = None,
) -> Certificate:
    clock = clock_for(timeout) if within is None else within.part(checked_timeout(timeout))
    problem = with_edges_filled(problem, clock) if fill_edges else problem
    record = investigate(problem, method, clock, extras)
    record = without_solver(justified(record, clock)) if require_reasons else record
    return Certificate._of(record, checked_timeout(timeout), clock.left)
