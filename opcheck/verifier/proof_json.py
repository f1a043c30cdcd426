"""Proofs as files and `Finding.proof` hold them: dictionaries, with formulas as text. The fields' types say how."""

from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

from opcheck.verifier.errors import require, well_formed
from opcheck.verifier.printer import show
from opcheck.verifier.steps import Proof, Step, rule_of
from opcheck.verifier.syntax import is_name
from opcheck.verifier.term import Term

ProofJson = list[dict[str, Any]]
_RULES = {rule.__name__.lower(): rule for rule in get_args(Step)}


def write_proof(proof: Proof) -> ProofJson:
    return _written(proof)


def read_proof(written: object) -> Proof:
    """Raises Rejected unless it has the shape of a proof. Keys that no rule has are left out."""
    require(isinstance(written, list) and written, "a case has no proof")
    with well_formed():
        return _read(Proof, written)


def _written(value: Any) -> Any:
    if isinstance(value, Term):
        return show(value)
    if isinstance(value, list | tuple):
        return list(map(_written, value))
    if isinstance(value, dict):
        return {name: _written(each) for name, each in value.items()}
    if not is_dataclass(value):
        return value
    given = {name: _written(each) for name, each in vars(value).items() if each is not None}
    return {"rule": rule_of(value), **given} if isinstance(value, Step) else given


@cache
def _fields(kind: Any) -> list[tuple[str, Any, bool]]:
    """Each field's name and type, and whether it may be left out."""
    types = get_type_hints(kind, include_extras=True)
    return [(each.name, types[each.name], each.default is not MISSING) for each in fields(kind)]


def _read(kind: Any, value: Any) -> Any:
    if kind == Step:
        require(value["rule"] in _RULES, f"there is no rule {value['rule']!r}")
        kind = _RULES[value["rule"]]
    if hasattr(kind, "__dataclass_fields__"):
        wanted = [(name, own) for name, own, is_optional in _fields(kind) if name in value or not is_optional]
        return kind(**{name: _read(own, value[name]) for name, own in wanted})
    origin, inner = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):  # with None, which is written by leaving the key out
        return _read(inner[0], value)
    expected: Any = str if origin is Annotated else list if origin is tuple else origin or kind
    if type(value) is not expected:
        raise TypeError(f"expected {expected.__name__} but found {type(value).__name__}")
    if origin is Annotated:
        return inner[1](value)
    if origin is list:
        return [_read(inner[0], each) for each in value]
    if origin is tuple:
        return tuple(_read(*pair) for pair in zip(inner, value, strict=True))
    if origin is dict:
        require(all(map(is_name, value)), "a step replaces something that is no variable")
        return {name: _read(inner[1], each) for name, each in value.items()}
    return value
