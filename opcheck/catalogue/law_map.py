"""A class and its laws, as the user gave them for a map."""

from dataclasses import replace
from typing import Any

from opcheck.catalogue.arbitrary import read_classes, stand_ins
from opcheck.catalogue.claims import claim_problem, read_assumptions, read_operators
from opcheck.catalogue.law_grid import read_headings, usual_laws
from opcheck.catalogue.options import Options, selection
from opcheck.errors import InputError
from opcheck.verifier.kinds import LETTERS
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import FALSE, POINT_VARIABLES, Term


def read_laws(kind: object, laws: Any, let: Any, options: Options) -> tuple[Problem, dict[str, Term]]:
    """The operators with what is assumed throughout, and the laws by their labels."""
    name, _, text = str(kind).rpartition("=")
    ((letter, own),) = read_classes({name or "F": text}).items()
    letter = letter if name else LETTERS.get(own, letter)
    if letter in (others := read_classes(options.arbitrary)):
        raise InputError(f"{letter} is the operator that the map is about, so any (--any) can't define it")
    classes, scope = {letter: own} | others, options.setting()[2]
    operators = read_operators(let, scope, stand_ins(classes))
    if laws is None and LETTERS.get(own) != letter:
        raise InputError(f"there are no usual laws for {letter} of the class {own}; give each with --law")
    chosen = usual_laws(own, operators, set()) if laws is None else selection("laws", laws, "law")
    statements = dict(read_headings(chosen, letter, operators, scope, classes.keys(), f"the arbitrary {own}"))
    assumptions = read_assumptions(
        replace(options, arbitrary={letter: text, **(options.arbitrary or {})}), operators, scope
    )
    terms = [*assumptions, *statements.values()]
    used = frozenset().union(*(t.variables for t in (*terms, *(operator._term for operator in operators.values()))))
    if parameters := sorted(used - set(POINT_VARIABLES)):
        raise InputError(f"a map takes no parameters, so write a number in place of {parameters[0]}")
    whole = claim_problem([FALSE], operators, (), {}, classes, terms)
    return replace(whole, assumptions=(*assumptions,)), statements
