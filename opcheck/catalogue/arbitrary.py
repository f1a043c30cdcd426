"""Operators that stand for any member of a class, as the user names them."""

import difflib
import reprlib
from collections.abc import Iterable, Mapping

from opcheck.catalogue.classes import OperatorClass, class_named
from opcheck.catalogue.entry import Operator, unnamed
from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.law import law_statement, looks_like_law, operators_in, renamed
from opcheck.errors import InputError
from opcheck.notation.read.inputs import ANY_KIND, about
from opcheck.notation.read.reader import name_problem
from opcheck.notation.read.tokens import canonical_name
from opcheck.verifier.classes import CLASSES, axioms_of, own_call
from opcheck.verifier.syntax import is_name
from opcheck.verifier.term import CONTINUITIES, POINT_VARIABLES, Term, all_of, subterms


def read_classes(given: object) -> dict[str, str]:
    """The verifier's class of each name. For a user's class that is its base, and `class_laws` has the rest."""
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"any must map names to classes, such as {{'T': 'tnorm'}}, not {reprlib.repr(given)}")
    classes = {}
    for spelling, text in (given or {}).items():
        name = canonical_name(str(spelling).strip())
        if name in (*POINT_VARIABLES, "inverse") or name_problem(name) or not is_name(name) or "__" in name:
            raise InputError(f"{name!r} can't name an operator; write for example --any T=tnorm")
        own = _own_class(text)
        if (kind := class_named(own.base if own else str(text))) is None:
            known = [*CLASSES, *(each.name for each in Catalogue().classes())]
            close = difflib.get_close_matches(str(text), known, 1)
            hint = f"did you mean {close[0]}?" if close else f"the classes are {', '.join(known)}"
            raise InputError(f"{name}: there is no class {text!r}; {hint}")
        classes[name] = kind
    return classes


def _own_class(given: object) -> OperatorClass | None:
    if isinstance(given, OperatorClass):
        return given
    return None if class_named(str(given)) else Catalogue().own_class(str(given).strip())


def class_laws(given: Mapping[str, object] | None) -> list[Term]:
    """What users' classes assume of these operators beyond their bases."""
    classes = {canonical_name(str(n).strip()): _own_class(c) for n, c in (given or {}).items()}
    return [law for name, own in classes.items() if own for law in laws_of(own, name)]


def laws_of(own: OperatorClass, name: str = "F") -> list[Term]:
    laws = []
    for text in own.laws:
        with about(f"the class {own.name}"):
            law = Catalogue().law(text)._term if looks_like_law(text) else law_statement(text)
            if len(called := set(operators_in(law))) != 1:
                raise InputError(f"each law must be about one operator, unlike {text}")
            laws.append(renamed(law, dict.fromkeys(called, name)))
            check_uses(laws, {name: own.base}, {})
    return laws


def stand_ins(classes: Mapping[str, str]) -> dict[str, Operator]:
    """While statements are read, an arbitrary operator is one whose formula is its own call."""
    return {name: unnamed(ANY_KIND, own_call(name, kind)) for name, kind in classes.items()}


def in_class(name: str, kind: str) -> Term:
    """The statement that an operator is a member."""
    axioms = axioms_of(name, kind).values()
    if any(axiom.op in ("exists", *CONTINUITIES) for axiom in axioms) or CLASSES[kind].slope:
        raise InputError(f"that {name} is in the class {kind} is more than one statement about points; use `check`")
    return all_of(*axioms)


def check_uses(terms: Iterable[Term], classes: Mapping[str, str], formulas: Mapping[str, Term]) -> None:
    """An arbitrary operator is called as its class says, and only what is strictly monotone is inverted."""
    for term in (t for t in subterms(*terms) if t.op in ("call", "inverse") and t.args[0].op == "operator"):
        name, count = term.args[0].name, len(term.args) - 1
        if term.op == "call" and name in classes and count != (arity := CLASSES[classes[name]].arity):
            wanted = "one argument" if arity == 1 else "two arguments"
            raise InputError(f"{name} is of the class {classes[name]}, so it takes {wanted}, unlike in {term}")
        if term.op == "inverse" and name in classes and not CLASSES[classes[name]].slope:
            invertible = ", ".join(kind for kind, each in CLASSES.items() if each.slope)
            raise InputError(f"{name} is of the class {classes[name]}, so it has no inverse; these have: {invertible}")
        formula = formulas.get(name) if term.op == "inverse" and name not in classes else None
        if formula and (formula.has_operator or formula.variables.intersection(POINT_VARIABLES) != {"x"}):
            raise InputError(
                f"{name} has no inverse: that needs a formula in x alone, with no arbitrary operator in it"
            )
