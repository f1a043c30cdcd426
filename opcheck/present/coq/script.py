"""One file for Coq: the lemmas that are needed, then the definitions and the theorems."""

import re
from collections.abc import Collection, Iterator
from functools import cache

from opcheck.present.coq import prelude
from opcheck.present.coq.definitions import Definitions
from opcheck.present.coq.facts import CoqLemma
from opcheck.present.coq.steps import Replay, Universal
from opcheck.present.coq.syntax import identifier, names, text
from opcheck.present.coq.terms import Unexportable, coq
from opcheck.present.coq.theorems import ClaimTheorems, Theorem
from opcheck.present.coq.writer import Writer
from opcheck.verifier.errors import Unfinished
from opcheck.verifier.findings import Finding, proof_of
from opcheck.verifier.problems import Problem, in_proof_order
from opcheck.verifier.record import Record
from opcheck.verifier.steps import Proving, reduction_of
from opcheck.verifier.syntax import read_number

_WIDTH = 110
_OPENING = """(* Written by opcheck. To check it, run coqc on it; that takes Coq with Coquelicot and Interval.

   The statements are at the end, after the module Steps. They use Coq's real numbers and the definitions before that
   module, and nothing inside it needs reading. *)
From Coq Require Import Reals.
From Coq Require Lra Classical."""


def _entries(record: Record) -> dict[str, tuple[Problem, Finding]]:
    entries = {name: (record.problem, finding) for name, finding in record.properties.items()}
    if record.derivation and record.problem.derived:
        entries[record.problem.derived[0]] = (record.with_derived, record.derivation)
    return entries | ({"SYM": (record.with_derived, record.symmetry)} if record.symmetry else {})


class _Exporter:
    def __init__(self, record: Record) -> None:
        self.entries, self.writer = _entries(record), Writer()
        self.definitions = Definitions(record.with_derived if record.derivation or record.symmetry else record.problem)
        self.replay = Replay(self._used)
        self._universal = cache(self._replayed)

    def _replayed(self, name: str) -> Universal:
        problem, finding = self.entries[name]
        return self.replay.universal(problem.claim(name).domain, problem.claim(name).statement, proof_of(finding))

    def _used(self, name: str) -> Universal:
        try:
            return self._universal(name)
        except Unexportable:
            raise Unexportable(f"its proof uses {name}, which is left out") from None

    def theorem(self, name: str) -> str:
        problem, finding = self.entries[name]
        if finding.verdict not in ("proved", "refuted"):
            raise Unexportable("it is neither proved nor refuted")
        total = not problem.statements and name not in problem.range_axioms
        theorems = ClaimTheorems(problem.claim(name), total, self.definitions, self.replay)
        title, step = name.replace("-", "_").replace(" ", "_"), reduction_of(proof_of(finding))
        if isinstance(step, Proving):
            return self._stated(title, theorems.proved(step))
        if finding.verdict == "proved":
            return self._stated(title, theorems.restated(self._universal(name)))
        witness = {variable: read_number(value) for variable, value in (finding.witness or {}).items()}
        place = ", ".join(f"{identifier(variable)} = {text(coq(value))}" for variable, value in witness.items())
        return (f"(* At {place}. *)\n" if place else "") + self._stated(f"not_{title}", theorems.refuted(witness, step))

    def _stated(self, title: str, theorem: Theorem) -> str:
        if theorem.fact.assumptions or theorem.fact.statement is not self.definitions.unfolded(theorem.statement):
            raise Unexportable("what was derived is not its statement")
        statement = _wrapped(f"Theorem {title} :", f"{text(theorem.statement)}.")
        lemma = self.writer.name(CoqLemma((), theorem.fact.statement, body=theorem.fact))
        return f"{statement}\nProof. exact Steps.{lemma}. Qed."

    def written_definitions(self) -> Iterator[str]:
        for name, (parameters, arguments, body) in self.definitions.by_name.items():
            variables, sort = names(parameters + arguments), "Prop" if body.is_condition else "R"
            yield _wrapped(f"Definition {name} ({variables} : R) : {sort} :=", f"{text(coq(body))}.")


def _wrapped(head: str, rest: str) -> str:
    """Lines break where a clause ends."""
    if len(head) + len(rest) < _WIDTH:
        return f"{head} {rest}"
    lines = [head]
    for clause in re.split(r"(?<=,) |(?<=->|/\\|\\/) | (?=else )", rest):
        if len(lines) > 1 and len(lines[-1]) + len(clause) < _WIDTH:
            lines[-1] += f" {clause}"
        else:
            lines.append(f"  {clause}")
    return "\n".join(lines)


def script(record: Record, only: Collection[str] | None) -> tuple[str, dict[str, str]]:
    """The file, and for each property that has no theorem in it, why. A worker runs this."""
    exporter = _Exporter(record)
    theorems, left_out = dict[str, str](), dict[str, str]()
    try:
        definitions = list(exporter.written_definitions())
    except Unexportable as reason:
        raise Unfinished(f"a formula can't be given to Coq: {reason}") from None
    chosen = tuple(name for name in exporter.entries if only is None or name in only)
    for name in in_proof_order(chosen):
        length = len(exporter.writer.paragraphs)
        try:
            theorems[name] = exporter.theorem(name)
        except Exception as error:  # a fault in one theorem must not cost the others
            failure = f"opcheck itself failed to write it ({type(error).__name__})"
            left_out[name] = str(error) if isinstance(error, Unexportable) else failure
            exporter.writer.undo(length)
    remarks = {name: f"(* {name} is left out, as {reason}. *)" for name, reason in left_out.items()}
    ending = [*definitions, *(remarks.get(name) or theorems[name] for name in chosen)]
    return _assembled(exporter.writer.paragraphs, ending), left_out


def _assembled(steps: list[str], ending: list[str]) -> str:
    cited = prelude.needed([*steps, *ending])
    shown = [paragraph for name, paragraph in cited.items() if name in prelude.FOR_READERS]
    hidden = [paragraph for name, paragraph in cited.items() if name not in prelude.FOR_READERS]
    libraries = {"Coquelicot.Coquelicot": prelude.uses_coquelicot(cited)}
    libraries["Interval.Tactic"] = any("interval with" in step for step in steps)
    needed = [library for library, is_needed in libraries.items() if is_needed]
    quiet = ['Local Set Warnings "-ambiguous-paths".'] if needed else []
    opening = "\n".join([_OPENING, *quiet, *(f"Require {library}." for library in needed), "Open Scope R_scope."])
    module = f"Module Steps.\nImport {' '.join(['Lra', 'Classical', *needed])}.\nLocal Open Scope R_scope."
    return "\n\n".join([opening, *shown, module, *hidden, *steps, "End Steps.", *ending]) + "\n"
