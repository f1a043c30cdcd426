"""One file for Coq: the lemmas that are needed, then the definitions and the theorems."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache, partial

from opcheck.present.coq import classes, prelude
from opcheck.present.coq.definitions import Definitions
from opcheck.present.coq.facts import CoqLemma
from opcheck.present.coq.functions import with_functions
from opcheck.present.coq.hypotheses import Hypotheses
from opcheck.present.coq.instances import Deductions
from opcheck.present.coq.parts import swapped
from opcheck.present.coq.regions import RegionTheorems
from opcheck.present.coq.steps import Replay, Universal
from opcheck.present.coq.syntax import binders, identifier, text
from opcheck.present.coq.terms import Unexportable, coq
from opcheck.present.coq.theorems import ClaimTheorems, Theorem
from opcheck.present.coq.writer import Writer
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import Unfinished
from opcheck.verifier.findings import Finding, proof_of
from opcheck.verifier.partition import Partition
from opcheck.verifier.problems import Problem, in_proof_order
from opcheck.verifier.record import Record
from opcheck.verifier.steps import Counter, Example, Exclude, Jump, Proof, reduction_of
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import FALSE, Term, call

_WIDTH = 110
_CLAUSE_END = re.compile(r"(?<=,) |(?<=->|/\\|\\/) (?!R\b)| (?=else )")
_QUANTIFIED = re.compile(r"\(?(forall|exists) ")
_OF_SEVERAL = """Each certificate is a module of its name, with its statements at the end. They use
   Coq's real numbers and the definitions outside the modules Prelude and Steps, inside which nothing needs reading.
*)"""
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


class _Page:
    """The text of a problem's definitions and theorems."""

    def __init__(self, problem: Problem, definitions: Definitions) -> None:
        self.problem, self.definitions, self.writer = problem, definitions, Writer()
        self.hypotheses = Hypotheses(problem.statement(FALSE), definitions)

    def _unfolded(self, statement: Term) -> Term:
        """With the classes written out too."""
        meanings = {
            classes.is_member(name, kind): swapped(classes.meaning(kind), {classes.member_of(kind): function})
            for (name, kind), function in zip(self.problem.arbitrary.items(), self.hypotheses.variables, strict=False)
        }
        return swapped(self.definitions.unfolded(statement), meanings)

    def written_classes(self) -> Iterator[str]:
        for kind in dict.fromkeys(self.problem.arbitrary.values()):
            axioms = " /\\ ".join(text(axiom, 79) for axiom in classes.axioms(kind).values())
            head = f"Definition {kind} {binders([classes.member_of(kind)])} : Prop :="
            yield "\n".join([head, *_lines(f"{axioms}.", "  ")])

    def stated(self, title: str, theorem: Theorem) -> str:
        if theorem.fact.assumptions or theorem.fact.statement is not self._unfolded(theorem.statement):
            raise Unexportable("what was derived is not its statement")
        statement = _wrapped(f"Theorem {title} :", f"{text(theorem.statement)}.")
        lemma = self.writer.name(CoqLemma((), theorem.fact.statement, body=theorem.fact))
        return f"{statement}\nProof. exact Steps.{lemma}. Qed."

    def written_definitions(self) -> Iterator[str]:
        for name, (parameters, arguments, body) in self.definitions.by_name.items():
            variables, sort = binders(parameters + arguments), "Prop" if body.is_condition else "R"
            yield _wrapped(f"Definition {name} {variables} : {sort} :=", f"{text(coq(body))}.")

    def attempted(self, write: Callable[[], str]) -> tuple[str, str]:
        """A theorem's text, or else why there is none."""
        length = len(self.writer.paragraphs)
        try:
            return write(), ""
        except Exception as error:  # a fault in one theorem must not cost the others
            self.writer.undo(length)
            failure = f"opcheck itself failed to write it ({type(error).__name__})"
            return "", str(error) if isinstance(error, Unexportable) else failure


class _Exporter(_Page):
    def __init__(self, record: Record) -> None:
        has_derived = record.derivation or record.symmetry
        super().__init__(record.problem, Definitions(record.with_derived if has_derived else record.problem))
        self.entries = _entries(record)
        proved = {name: p.claim(name) for name, (p, finding) in self.entries.items() if finding.verdict == "proved"}
        self.deductions = Deductions(Replay(self._used), proved, self.hypotheses)
        self._universal = cache(self._replayed)

    def _replayed(self, name: str) -> Universal:
        problem, finding = self.entries[name]
        return self.deductions.universal(problem.claim(name), proof_of(finding))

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
        claim, proof, title = problem.claim(name), proof_of(finding), name.replace("-", "_").replace(" ", "_")

        def prove(part: Claim, its_proof: Proof) -> Universal:
            return self._universal(name) if part is claim else self.deductions.universal(part, its_proof)

        if finding.verdict == "proved" and claim.theory.has_hypotheses:
            inner = ClaimTheorems(claim, total, self.definitions, prove, self.hypotheses.in_range)
            return self.stated(title, self.hypotheses.supposed(inner.proved(proof)))
        theorems = ClaimTheorems(claim, total, self.definitions, prove)
        if finding.verdict == "proved":
            return self.stated(title, theorems.proved(proof))
        witness = {variable: read_number(value) for variable, value in (finding.witness or {}).items()}
        remarks = []
        if isinstance(step := reduction_of(proof), Example):
            theorem = self.deductions.exemplified(claim, total, step, witness)
            for symbol, formula in step.operators.items():
                own = with_functions(call(symbol, *self.definitions.arguments(symbol)))
                remarks.append(_wrapped(f"(* With {text(own)} =", f"{text(coq(formula))}. *)"))
        else:
            assert step is None or isinstance(step, Counter | Exclude | Jump)
            theorem = theorems.refuted(witness, step)
        if place := ", ".join(f"{identifier(variable)} = {text(coq(value))}" for variable, value in witness.items()):
            remarks.append(f"(* At {place}. *)")
        return "\n".join([*remarks, self.stated(f"not_{title}", theorem)])


def _wrapped(head: str, rest: str) -> str:
    if len(head) + len(rest) < _WIDTH:
        return f"{head} {rest}"
    return "\n".join([head, *_lines(rest, "  ")])


def _lines(words: str, indent: str) -> list[str]:
    """Lines break where a clause ends, and inside brackets only if these don't fit. A quantifier begins a line."""
    clauses: list[str] = []
    for clause in _CLAUSE_END.split(words):
        is_open = clauses and clauses[-1].count("(") > clauses[-1].count(")")
        clauses.append(f"{clauses.pop()} {clause}" if is_open else clause)
    lines, is_full = list[str](), True
    for clause in clauses:
        if len(indent + clause) >= _WIDTH and (found := re.fullmatch(r"([^(]*\()(.*)", clause)):
            first, *others = _lines(found[2], indent + "  ")
            lines += [indent + found[1] + first.lstrip(), *others]
        elif is_full or len(lines[-1] + clause) >= _WIDTH or _QUANTIFIED.match(clause):
            lines.append(indent + clause)
        else:
            lines[-1] += f" {clause}"
        is_full = len(indent + clause) >= _WIDTH or bool(clause.startswith("(") and _QUANTIFIED.match(clause))
    return lines


def script(record: Record, only: Collection[str] | None) -> tuple[str, dict[str, str]]:
    """The file, and for each property that has no theorem in it, why. A worker runs this."""
    try:
        exporter = _Exporter(record)
        kinds, definitions = list(exporter.written_classes()), list(exporter.written_definitions())
    except Unexportable as reason:
        raise Unfinished(f"a formula can't be given to Coq: {reason}") from None
    chosen = tuple(name for name in exporter.entries if only is None or name in only)
    results = {name: exporter.attempted(partial(exporter.theorem, name)) for name in in_proof_order(chosen)}
    return _file(kinds, exporter.writer.paragraphs, definitions, {name: results[name] for name in chosen})


def region_script(partition: Partition) -> tuple[str, dict[str, str]]:
    """As `script`. It has the equivalence if it can, and otherwise each of the two implications that it can."""
    try:
        page = _Page(partition.problem, Definitions(partition.problem))
        definitions, theorems = list(page.written_definitions()), RegionTheorems(partition, page.definitions)
    except Unexportable as reason:
        raise Unfinished(f"a formula can't be given to Coq: {reason}") from None

    def attempted(name: str, theorem: Callable[[], Theorem]) -> dict[str, tuple[str, str]]:
        return {name: page.attempted(lambda: page.stated(name, theorem()))}

    results = attempted("exactly_when", theorems.equivalence)
    if not results["exactly_when"][0]:
        for status in (status for status in ("holds", "fails") if partition.sets[status] is not FALSE):
            results |= attempted(f"{status}_if", partial(theorems.implication, status))
    return _file([], page.writer.paragraphs, definitions, results)


def _file(
    kinds: list[str], steps: list[str], definitions: list[str], results: dict[str, tuple[str, str]]
) -> tuple[str, dict[str, str]]:
    theorems = (theorem or f"(* {name} is left out, as {why}. *)" for name, (theorem, why) in results.items())
    left_out = {name: why for name, (theorem, why) in results.items() if not theorem}
    return _assembled(kinds, steps, [*definitions, *theorems]), left_out


def _assembled(kinds: list[str], steps: list[str], ending: list[str]) -> str:
    return "\n\n".join([_preamble(kinds, steps, ending, "Steps"), *steps, "End Steps.", *ending]) + "\n"


def _preamble(kinds: list[str], steps: list[str], ending: list[str], name: str) -> str:
    """All that comes before the steps, up to the prelude's lemmas in a module of this name, which is left open."""
    cited = prelude.needed([*kinds, *steps, *ending])
    shown = [paragraph for name, paragraph in cited.items() if name in prelude.FOR_READERS]
    hidden = [paragraph for name, paragraph in cited.items() if name not in prelude.FOR_READERS]
    libraries = {"Coquelicot.Coquelicot": prelude.uses_coquelicot(cited)}
    libraries["Interval.Tactic"] = any("interval with" in step for step in steps)
    needed = [library for library, is_needed in libraries.items() if is_needed]
    quiet = ['Local Set Warnings "-ambiguous-paths,-undeclared-scope".'] if needed else []  # the libraries' own
    opening = "\n".join([_OPENING, *quiet, *(f"Require {library}." for library in needed), "Open Scope R_scope."])
    module = f"Module {name}.\nImport {' '.join(['Lra', 'Classical', *needed])}.\nLocal Open Scope R_scope."
    return "\n\n".join([opening, *shown, *kinds, module, *hidden])


def merged(scripts: Mapping[str, str]) -> str:
    """One file, with each script as a module of its name. The prelude's lemmas stand once, before them."""
    common, modules = set(prelude.PARAGRAPHS.values()), []
    for name, whole in scripts.items():
        own = "\n\n".join(part for part in whole.strip().split("\n\n")[2:] if part not in common)
        own = own.replace("Module Steps.", "Module Steps.\nImport Prelude.", 1)
        modules.append(f"Module {name}.\n\n{own}\n\nEnd {name}.")
    head = _preamble([], list(scripts.values()), [], "Prelude").partition("*)")[2]
    return "\n\n".join([_OPENING.partition("The statements")[0] + _OF_SEVERAL + head, "End Prelude.", *modules]) + "\n"
