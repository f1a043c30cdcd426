"""Keep two catalogue families from sharing a parameter only because both call it p."""

from collections.abc import Mapping
from dataclasses import dataclass

from opcheck.catalogue.entry import Operator
from opcheck.errors import InputError, notice
from opcheck.notation.kind_names import label
from opcheck.notation.read.inputs import parameters_of
from opcheck.verifier.kinds import LETTERS
from opcheck.verifier.printer import show
from opcheck.verifier.term import Term, conjuncts, eq, substitute, var


@dataclass
class Sharing:
    """How each operator's parameters are renamed, and the user's range and values under the new names."""

    renamed: dict[str, dict[str, Term]]
    where: tuple[Term, ...]
    values: dict[str, Term]


def share(operators: Mapping[str, Operator], where: tuple[Term, ...], values: Mapping[str, Term]) -> Sharing:
    sharing = Sharing({kind: {} for kind in operators}, where, dict(values))
    taken = {name for operator in operators.values() for name in operator.parameters}
    for name in sorted(taken):
        holders = {kind: op for kind, op in operators.items() if name in op.parameters}
        families = {kind: op for kind, op in holders.items() if op.name}
        if all(name in family._chosen for family in families.values()):
            continue
        if len(families) > 1:
            apart = {kind: _unused(f"{name}_{LETTERS.get(kind, kind).lower()}", taken) for kind in families}
            notice(_settle_clash(name, families, apart, sharing))
            for kind in holders.keys() - families.keys():
                sharing.renamed[kind][name] = var(name)  # a typed formula keeps the name, and the conditions on it
        elif len(holders) > 1:
            (family,) = families.values()
            notice(
                f"the formula shares {name} with {family.name}, and so has its range; "
                f"to keep them apart, rename the formula's {name}"
            )
    sharing.where = tuple(
        dict.fromkeys(part for condition in sharing.where for part in _for_each(condition, sharing.renamed))
    )
    return sharing


def _for_each(condition: Term, renamed: Mapping[str, Mapping[str, Term]]) -> list[Term]:
    """A condition on a name that was set apart holds for each family's own parameter."""
    versions = [substitute(condition, names) for names in renamed.values() if condition.variables & names.keys()]
    return versions or [condition]


def _unused(name: str, taken: set[str]) -> str:
    return _unused(name + "_", taken) if name in taken else name


def _settle_clash(name: str, families: Mapping[str, Operator], apart: Mapping[str, str], sharing: Sharing) -> str:
    """Tie the families' parameters or set them apart, and say which."""
    both = " and ".join(
        f"the {label(kind)} {family.name}" if kind in LETTERS else f"{kind} = {family.name}"
        for kind, family in families.items()
    )
    first, *others = new_names = list(apart.values())
    ties = {eq(var(a), var(b)) for a in new_names for b in new_names if a != b}
    given = conjuncts(sharing.where)
    linked = {first}
    for _ in others:
        linked = linked.union(*(tie.variables for tie in ties.intersection(given) if tie.variables & linked))
    tied = len(linked) == len(new_names)
    if tied or name in sharing.values:
        merged = {new: var(name) for new in new_names}
        kept = [c for c in given if c not in ties] if tied else sharing.where
        sharing.where = tuple(substitute(condition, merged) for condition in kept)
        for new in sharing.values.keys() & merged:
            value = sharing.values.pop(new)
            if sharing.values.setdefault(name, value) is not value:
                raise InputError(
                    f"{name} is one parameter of {both} here, but got the values {show(sharing.values[name])} and "
                    f"{show(value)}; to give each its own, set only {' and '.join(new_names)}, and don't tie them"
                )
        if tied:
            return f"{' and '.join(new_names)} are tied, so {both} have one parameter, called {name}"
        return f"{name} = {show(sharing.values[name])} goes to both {both}; {' and '.join(new_names)} set one each"
    for kind, new in apart.items():
        sharing.renamed[kind][name] = var(new)
    each = f" A condition on {name} applies to each of them separately." * (name in parameters_of(*sharing.where))
    tie = " ".join(f'--where "{first} == {other}"' for other in others)
    return (
        f"{both} each have a parameter {name}, so these are set apart as {' and '.join(new_names)}.{each} "
        f"To tie them, add {tie}"
    )
