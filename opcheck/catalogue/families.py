"""Operators of a kind whose formulas call arbitrary operators, and the theorems that are kept with such a family."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import replace

from opcheck.catalogue.arbitrary import read_classes, stand_ins
from opcheck.catalogue.claims import claim_problem, read_assumptions
from opcheck.catalogue.entry import Operator, unnamed
from opcheck.catalogue.options import Options, listed
from opcheck.catalogue.resolve import as_operator, combine, is_in_catalogue
from opcheck.engine import replay, workers
from opcheck.engine.clock import Clock
from opcheck.engine.rounds import QUICK
from opcheck.engine.schedule import Inquiry
from opcheck.errors import InputError, notice
from opcheck.notation.kind_names import label
from opcheck.notation.read.inputs import about, read_definition, read_formula
from opcheck.notation.read.scope import Scope
from opcheck.verifier.certificate import to_document
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import Rejected, Unfinished, one_line
from opcheck.verifier.findings import Finding
from opcheck.verifier.kinds import LETTERS
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record


def resolve_kinds(operands: Mapping[str, object], options: Options) -> tuple[Problem, list[Operator]]:
    """As `resolve`, but with arbitrary operators, assumptions and whole families. It also gives the operands."""
    conditions, fixed, scope = options.setting()
    classes = read_classes(options.arbitrary)
    operators = {kind: _operand(kind, given, classes, scope) for kind, given in operands.items()}
    taken = {*classes, *(name for operator in operators.values() for name, _ in operator._arbitrary)}
    if not taken and not listed(options.assumptions):
        return combine(operators, conditions, fixed), list(operators.values())
    for kind in [*operators, *["gmp"] * (len(operators) > 1)]:
        if (letter := LETTERS[kind]) in taken:
            raise InputError(f"{letter} is the {label(kind)} in question, so call the arbitrary operator {letter}2")
    named = stand_ins(classes) | {LETTERS[kind]: operator for kind, operator in operators.items()}
    assumptions = read_assumptions(options, named, scope)
    problem = claim_problem([], named, (*conditions, *scope.take_range()), fixed, classes, assumptions)
    formulas = {kind: problem.formulas[LETTERS[kind]] for kind in operators}
    return replace(problem, formulas=formulas), list(operators.values())


def _operand(kind: str, given: object, classes: Mapping[str, str], scope: Scope) -> Operator:
    if not classes or isinstance(given, Operator) or (isinstance(given, str) and is_in_catalogue(kind, given)):
        return as_operator(kind, given, scope)
    with about(f"the {label(kind)}"):
        return unnamed(kind, read_formula(kind, read_definition(given, classes, scope)), scope.take_range())


def theorems_to_keep(record: Record, clock: Clock) -> str:
    """The certificate of a family's axioms, with each further property of its kind that is quickly decided."""
    problem, inquiry = record.problem, Inquiry(record.problem, clock)
    further = [name for name in problem.properties if name not in (*problem.decisive, *problem.continuities)]
    inquiry.run(further, QUICK)
    decided = {name: inquiry.finding(name) for name in further if not inquiry.is_open(name)}
    document = to_document(replace(record, properties={**record.properties, **decided}), proofs=True)
    return json.dumps(document, separators=(",", ":"))


def kept_findings(operators: Iterable[Operator], clock: Clock) -> dict[Claim, Finding]:
    """What the verifier confirms now of the families' kept theorems, by the claim that it is about."""
    known: dict[Claim, Finding] = {}
    for family in (operator for operator in operators if operator._theorems):
        try:
            record = workers.call("replayed", family._theorems, clock=clock, module=replay.__name__)
        except (Rejected, Unfinished) as reason:
            notice(f"the theorems kept with {family.name} are left aside, since the replay failed: {one_line(reason)}")
            continue
        decided = {name: f for name, f in record.properties.items() if f.verdict in ("proved", "refuted")}
        known |= {record.problem.claim(name): finding for name, finding in decided.items()}
    return known


def theorems_of(family: Operator, clock: Clock) -> dict[str, str]:
    """The verdict on each property that the kept theorems settle for the entry as it is now."""
    if not (known := kept_findings([family], clock)):
        return {}
    problem, _ = resolve_kinds({family.kind: family}, Options())
    return {name: known[problem.claim(name)].verdict for name in problem.properties if problem.claim(name) in known}
