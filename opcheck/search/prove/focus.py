"""Restate what is left of a cell with as few variables and hypotheses as the samples allow."""

from collections.abc import Iterator

from opcheck.search.prove.cell import Cell, Refute
from opcheck.search.prove.shapes import atoms_of, varies_in_sign
from opcheck.search.prove.signs import cores, is_guilty, layers, needed_walls, positive
from opcheck.verifier.algebra import ONE, Factor, Product, atom
from opcheck.verifier.case import Case
from opcheck.verifier.checker import Proof
from opcheck.verifier.normal import ANY, NULL
from opcheck.verifier.printer import show
from opcheck.verifier.term import POINT_VARIABLES, Term, le


def by_focus(cell: Cell, given: tuple[Term, ...], goal: Term, depth: int, refute: Refute) -> Proof | None:
    key, search, lemmas = (given, goal, cell.case.degree), cell.search, cell.search.memory.lemmas
    if key not in lemmas and search.failed.get(key, -1) < depth:
        search.failed[key] = depth
        narrow = Cell(search, Case((*given, goal), cell.case.degree), given, (goal,))
        narrow.is_focused, narrow.is_changed, narrow.is_crucial = True, cell.is_changed, cell.is_crucial
        if proof := refute(narrow, depth):
            lemmas[key] = proof
    if key not in lemmas or not all(map(cell.case.entails, (*given, goal))):
        return None
    return [*cell.steps, {"rule": "keep", "using": list(map(show, (*given, goal)))}, *lemmas[key]]


def recalled(cell: Cell) -> Proof | None:
    """An earlier restatement with the same goal, whose conditions hold here too."""
    for key, proof in cell.search.memory.lemmas.items():
        match key:
            case (tuple(given), goal, cell.case.degree) if goal in cell.goals and all(map(cell.case.entails, given)):
                return [*cell.steps, {"rule": "keep", "using": list(map(show, (*given, goal)))}, *proof]
    return None


def focused(cell: Cell) -> Iterator[tuple[tuple[Term, ...], Term]]:
    """Some known conditions, and one more that is expected to contradict them."""
    if any(literal.signs == NULL for literal in cell.view.plain):
        return
    for literal in cell.view.suspects:
        for core in cores(cell, literal.difference):
            if is_guilty(cell, core):
                yield _around(cell, _outermost(cell, literal.difference, core), core)


def _outermost(cell: Cell, difference: Product, core: Factor) -> Product:
    """The comparison as it was first stated has the best derivative, unless peeling removed a variable."""
    guilty = [f.product for f in layers(cell, difference) if is_guilty(cell, f)]
    signed = [form for form in (difference, *guilty) if cell.case.signs(form) != ANY]
    return next(form for form in signed if form.variables <= core.variables)


def _around(cell: Cell, target: Product, core: Factor) -> tuple[tuple[Term, ...], Term]:
    walls = needed_walls(cell, core, cell.case.factor_signs(core))
    names = target.variables.union(*(wall.variables for wall in walls))
    # A wall that costs no further variable stays, since it may matter in a sliver that the samples miss.
    walls += [f for literal in cell.view.plain for f in cores(cell, literal.difference) if f.variables <= names]
    for literal in cell.view.plain if cell.search.tactics else ():  # as it was stated, a wall may bound an atom
        if set(cores(cell, literal.difference)) <= set(walls):
            walls += layers(cell, literal.difference)
    given = [_known(cell, wall.product) for wall in walls]
    for name in names.intersection(POINT_VARIABLES):
        value = atom("var", name=name)
        given += [_known(cell, value), _known(cell, ONE - value)]
    given += [c for product in (target, *(wall.product for wall in walls)) for c in _support(cell, product)]
    conditions = sorted({c for c in given if c is not None}, key=lambda c: (c.size, show(c)))
    return tuple(conditions), cell.saying(target, cell.case.signs(target))


def _known(cell: Cell, product: Product) -> Term | None:
    positive(cell, product)
    return None if (signs := cell.case.signs(product)) == ANY else cell.saying(product, signs)


def _support(cell: Cell, product: Product) -> Iterator[Term | None]:
    """The signs without which a product has no normal form."""
    yield from (_known(cell, f.product) for f, k in product.powers if k < 0 and varies_in_sign(f))
    for each in atoms_of(product):
        if each.argument is not None and each.variables:
            yield from _support(cell, each.argument)
            if each.op == "log":
                yield _known(cell, each.argument)
            if each.op == "asin":
                yield from (le(-1, cell.term(each.argument)), le(cell.term(each.argument), 1))
