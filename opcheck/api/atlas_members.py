"""The operators along the atlas's two sides, each with a label and no parameter left."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from opcheck.catalogue.entry import Operator
from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.options import DEFAULTS, Options, selection
from opcheck.catalogue.registration import draft
from opcheck.catalogue.resolve import as_operator, resolve
from opcheck.errors import InputError, notice
from opcheck.notation.kind_names import label
from opcheck.notation.read.inputs import parameters_of, read_conditions, read_values
from opcheck.verifier.printer import show
from opcheck.verifier.term import Term


class Member(NamedTuple):
    kind: str
    label: str
    term: Term

    @property
    def formula(self) -> str:
        return show(self.term)


def choose(given: Mapping[str, Any], options: Options = DEFAULTS) -> dict[str, list[Member]]:
    """The members by kind. None stands for the whole catalogue, which the range and the values don't touch."""
    conditions, fixed = read_conditions(options.where), read_values(options.values)
    declared = parameters_of(*conditions).union(fixed)
    chosen = {
        kind: [as_operator(kind, operand, declared) for operand in selection(f"{kind}s", operands, label(kind))]
        for kind, operands in given.items()
        if operands is not None
    }
    known = {name for operators in chosen.values() for operator in operators for name in operator.parameters}
    if stray := sorted(declared - known):
        raise InputError(f"{stray[0]} has a value or a range, but is no parameter of an operator that you chose")
    sides = {
        kind: [_member(kind, operator, conditions, fixed) for operator in chosen[kind]]
        if kind in chosen
        else _whole_catalogue(kind)
        for kind in given
    }
    return {kind: _distinct(members) for kind, members in sides.items()}


def _whole_catalogue(kind: str) -> list[Member]:
    members = []
    for operator in Catalogue().of_kind(kind):
        try:
            members.append(_member(kind, operator, (), {}))
        except InputError as error:
            notice(f"left out of the atlas: {error}")
    return members


def _member(kind: str, operator: Operator, where: Iterable[Term], values: Mapping[str, Term]) -> Member:
    own = set(operator.parameters)
    conditions = [condition for condition in where if not condition.variables or condition.variables & own]
    point: dict[str, Any] = {name: value for name, value in values.items() if name in own}
    if own or conditions:
        point |= draft(kind, operator, Options(conditions, point)).typical
    if missing := sorted(own - point.keys()):
        raise InputError(
            f"found no value of {missing[0]} in the range of the {label(kind)} {operator.name or operator.formula}; "
            f"if there is one, give it with --set {missing[0]}=VALUE"
        )
    member = operator.at(**point)
    name = member.name
    if operator.name and not name:  # such as marshall_olkin:q=1/4, which has no short name for its members
        name = f"{operator.name} at {', '.join(f'{parameter} = {value}' for parameter, value in point.items())}"
    return Member(kind, name or member.formula, resolve({kind: member}).formula(kind))


def _distinct(members: Iterable[Member]) -> list[Member]:
    """An operator given twice counts once. Of two that only share a name, the second goes by its formula."""
    by_label: dict[str, Member] = {}
    for member in members:
        if by_label.setdefault(member.label, member) != member:
            by_label[member.formula] = member._replace(label=member.formula)
    return list(by_label.values())
