"""The result of `certify`, `check` and `prove`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from opcheck.catalogue.entry import Operator
from opcheck.catalogue.families import kept_findings
from opcheck.catalogue.options import Options
from opcheck.engine.clock import Clock, clock_for
from opcheck.engine.filling import with_edges_filled
from opcheck.engine.investigation import investigate, justified, polished, reason, without_solver
from opcheck.errors import InputError, NotCertifiedError
from opcheck.files import FilePath, write_atomically
from opcheck.notation.kind_names import label
from opcheck.notation.read.inputs import read_values
from opcheck.present.text.terminal import reliance, summary, under_law
from opcheck.results import AlwaysTrue, Finding, Result, public, verdict_shortfall
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.certificate import to_document, to_text
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record
from opcheck.verifier.term import Term, all_of, substitute
from opcheck.verifier.witness import truth_at

if TYPE_CHECKING:
    import sympy

    from opcheck.numeric.pair import Pair
    from opcheck.numeric.single import ExportedOperator


class Certificate(Result, AlwaysTrue):
    """The verdicts on a pair, on one operator or on a claim, with their evidence. Only opcheck's functions make one."""

    _MADE_BY = "opcheck.certify, opcheck.check, opcheck.prove or opcheck.verify"
    _record: Record
    _timeout: float
    _spare_seconds = 0.0  # what was left of it, for polishing the proofs
    _from_file = False
    _law = ""  # what the claim was asked as. It is shown but never saved, since a replay can't confirm a name.

    @property
    def verdict(self) -> str:
        """proved, sampled, unknown or refuted: the claim's, or the worst among the axioms and a pair's TC and MTC."""
        return self._record.verdict

    @property
    def properties(self) -> Mapping[str, Finding]:
        """The finding on each property, by name."""
        return MappingProxyType({n: public(f) for n, f in self._record.properties.items() if n not in self.continuity})

    @property
    def continuity(self) -> Mapping[str, Finding]:
        """For a checked t-norm or implication: the findings on continuous, left-continuous and right-continuous."""
        findings = self._record.properties
        return MappingProxyType({n: public(findings[n]) for n in self._problem.continuities if n in findings})

    @property
    def witness(self) -> Mapping[str, str] | None:
        """Where the first property that makes the verdict "refuted" fails. None for any other verdict."""
        return next((w for name in self._problem.decisive if (w := self.properties[name].witness) is not None), None)

    @property
    def example(self) -> Mapping[str, str] | None:
        """A formula for each arbitrary operator, confirmed to be in its class and to meet the assumptions.

        If the verdict is "refuted", the claim fails for these at `witness`. None if there are none, or none was found.
        """
        formulas = self.to_dict().get("example")
        return MappingProxyType(formulas) if formulas else None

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

    def save(self, path: FilePath) -> None:
        """Write the certificate with its proofs, for `opcheck.verify`."""
        write_atomically(path, to_text(to_document(self._short_record, proofs=True)))

    def explain(self, *, all_steps: bool = False) -> str:
        """The proofs and counterexamples, in words. Routine axioms get a line each, unless `all_steps` is set."""
        from opcheck.present.text.explain import explanation_text

        return explanation_text(self._short_record, all_steps)

    def export(self, /, **values: Any) -> Any:
        """Accurate NumPy callables: a Pair for a certified pair, and an ExportedOperator for one certified operator.

        A family needs a value in range for each parameter.
        """
        return self._export_one(values) if len(self._problem.kinds) == 1 else self._export(values, tolerated=())

    @property
    def _reliance(self) -> str:
        return reliance(self._record)

    def __str__(self) -> str:
        return under_law(self._law, summary(self._record))

    def _shortfall(self) -> str:
        return verdict_shortfall(self.verdict)

    def _repr_html_(self) -> str:
        from opcheck.present.reports.notebook import certificate_html

        return certificate_html(self._record)

    @property
    def _short_record(self) -> Record:
        self._polish_now()
        return self._record

    def _polish_now(self) -> None:
        self._polish(Clock(self._spare_seconds))

    def _polish(self, clock: Clock) -> None:
        """Once, and in place, so that the summary is of the proofs that are shown."""
        if self._spare_seconds:
            self._record, self._spare_seconds = polished(self._record, clock), 0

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

        gmp = self._gmp
        member, values, failed = self._member("pair", given, tolerated)
        if member is not self:
            return member._export({}, tolerated)
        formulas = self._problem.formulas
        terms = (tidy(substitute(t, values)) for t in (formulas["tnorm"], formulas["implication"], gmp))
        return make_pair(*terms, verdict=self.verdict, failed=failed)

    def _export_one(self, given: Mapping[str, Any]) -> ExportedOperator:
        from opcheck.numeric.single import ExportedOperator

        (kind,) = self._problem.kinds
        member, values, _ = self._member(label(kind), given, ())
        if member is not self:
            return member._export_one({})
        term = tidy(substitute(self._problem.formulas[kind], values))
        return ExportedOperator._of(kind=kind, verdict=self.verdict, _term=term)

    def _member(
        self, noun: str, given: Mapping[str, Any], tolerated: tuple[str, ...]
    ) -> tuple[Certificate, dict[str, Term], tuple[str, ...]]:
        """The certificate that speaks for the member with these values, all its values, and what it may fail."""
        problem = self._problem
        if problem.arbitrary:
            raise InputError(f"only a member can be exported, and {' and '.join(problem.arbitrary)} has no formula")
        if problem.assumptions:
            raise InputError(
                f"the {noun} is certified under assumptions, so it can't be exported; give a range in their place"
            )
        verdicts = {name: self.properties[name].verdict for name in problem.decisive}
        failed = tuple(name for name in tolerated if verdicts[name] == "refuted")
        if {verdict for name, verdict in verdicts.items() if name not in failed} & {"refuted", "unknown"}:
            state = "not adequate" if self.verdict == "refuted" and problem.is_pair else "not certified"
            raise NotCertifiedError(f"the {noun} is {state}. {self._reason()}", self.verdict)
        values = self._complete(read_values(given))
        # A grid says nothing of a value that it didn't try, and a file's word for one is worth nothing.
        if (problem.parameters and self.verdict != "proved") or (self._from_file and "sampled" in verdicts.values()):
            fixed = Problem(problem.formulas, problem.where, values, neutral=problem.neutral)
            return certify_problem(fixed, Options(timeout=self._timeout), extras=problem.is_pair), values, failed
        return self, values, failed

    def _complete(self, given: dict[str, Term]) -> dict[str, Term]:
        """A value for every parameter, confirmed to be in range."""
        problem = self._problem
        for name, value in given.items():
            if name not in problem.parameters and problem.values.get(name) is not value:
                known = f"it was certified for {name} = {problem.values[name]}" if name in problem.values else ""
                raise InputError(f"can't export with {name} = {value}: {known or f'there is no parameter {name}'}")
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
    options: Options,
    extras: bool = True,
    clock: Clock | None = None,
    operands: Iterable[Operator] = (),
) -> Certificate:
    """Decide a problem, on a clock of its own unless it is given one. Without `extras`, only what makes the verdict.

    The theorems that are kept with its `operands` are replayed, and spare a search.
    """
    clock = clock or clock_for(options.timeout)
    problem = with_edges_filled(problem, clock) if options.fill_edges else problem
    record = investigate(problem, options.method, clock, extras, kept_findings(operands, clock))
    record = without_solver(justified(record, clock)) if options.require_reasons else record
    return Certificate._of(_record=record, _timeout=options.timeout, _spare_seconds=clock.left)
