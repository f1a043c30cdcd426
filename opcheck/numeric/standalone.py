"""A pair, or one operator, as the source of a module that needs only NumPy."""

from __future__ import annotations

import ast
import inspect
import math
import textwrap
import warnings
import zlib
from base64 import b64encode
from collections.abc import Mapping
from importlib.metadata import version
from pprint import pformat
from types import ModuleType
from typing import NamedTuple

import numpy as np

from opcheck.errors import OpcheckNotice
from opcheck.notation.kind_names import with_article
from opcheck.numeric import arguments, decimals, logspace, roots, stages
from opcheck.numeric.accuracy import Accuracy, Function, measure
from opcheck.numeric.compile import Program, compile_term
from opcheck.numeric.emit import careful_source, decimal_steps
from opcheck.verifier.kinds import LETTERS
from opcheck.verifier.printer import show
from opcheck.verifier.term import Term

_PAIR = "A fuzzy t-norm, an implication and their generalised modus ponens"
_VERDICTS = {
    "proved": "The pair is adequate at every point of the unit square.",
    "sampled": "There is no proof that the pair is adequate; it did not fail on a dense grid.",
    "refuted": "The pair is NOT adequate.",
}
_VERDICTS_ON_ONE = {
    "proved": "Its axioms hold at every point.",
    "sampled": "There is no proof of its axioms; they did not fail on a dense grid.",
}
_HEADER = '''\
"""{subject}, written by opcheck {version}. Needs only NumPy.

{formulas}

Verdict: {verdict}. {meaning}

Arguments are numbers or arrays in [0, 1], and they broadcast. Any other input raises ValueError. Results are doubles
in [0, 1].

Largest error measured, rounded up:

{errors}

Method: {points} points (a grid that crowds at 0 and 1, down to 5e-324, and seeded random points: uniform, next to
both diagonals and near two corners) against the formulas in Arb ball arithmetic, with NumPy {numpy}. Next to a
jump or an infinite slope, the true value two doubles away counts as right; 0, 1 and x = y are taken as they are. This
is a measurement, not a bound for other points.
"""

'''
_STAGES = """\
{name} = Stages(
    {name}_plain,
    watches={program.watches},
    states=decompress(b64decode(
{states}
    )),
    unsafe_below={program.unsafe_below!r},
    skips_zeros={program.skips_zeros},
    edges={{
{edges}
    }},
    careful={name}_careful,
    last_resort=partial(
        in_decimals,
{steps},
    ),
)
"""
_STAGES_IMPORTS = ["from base64 import b64decode", "from functools import partial", "from zlib import decompress"]
_FOOTER = """

FORMAT = 1
VERDICT = {verdict!r}
FORMULAS = {formulas!r}
MEASURED_ERROR = {errors!r}
"""


class Standalone(NamedTuple):
    source: str
    points: int
    errors: dict[str, float]  # the largest measured, by function


def standalone_module(terms: Mapping[str, Term], verdict: str) -> Standalone:
    formulas = {name: show(term) for name, term in terms.items()}
    code = _code(terms)
    module = ModuleType("standalone")
    exec(code, vars(module))  # generated from the terms' structure; it holds none of the user's text
    measured = {name: measure(_binary(module, name), term) for name, term in terms.items()}
    first, is_pair = next(iter(terms)), "gmp" in terms
    errors = {name: _rounded_up(accuracy.error) for name, accuracy in measured.items()}
    for name, accuracy in measured.items():
        if accuracy.error > 1e-9:
            warnings.warn(f"the standalone {name} is {_described(accuracy)}", OpcheckNotice, stacklevel=3)
    header = _HEADER.format(
        subject=_PAIR if is_pair else with_article(first).capitalize(),
        version=version("opcheck"),
        formulas="\n".join(_in_docstring(f"{_call(name, name, 'xy')} = {text}") for name, text in formulas.items()),
        verdict=verdict,
        meaning=(_VERDICTS if is_pair else _VERDICTS_ON_ONE)[verdict],
        errors="\n".join(f"    {name:<13}{error:g}" for name, error in errors.items()),
        points=measured[first].points,
        numpy=np.__version__,
    )
    footer = _FOOTER.format(verdict=verdict, formulas=formulas, errors=errors)
    return Standalone(header + code.rstrip() + "\n" + footer, measured[first].points, errors)


def _binary(module: ModuleType, name: str) -> Function:
    function = getattr(module, name)
    return (lambda x, _: function(x)) if name == "negation" else function


def _call(name: str, kind: str, arguments: str) -> str:
    return f"{name}({arguments[0] if kind == 'negation' else ', '.join(arguments)})"


def _public(name: str, program: str) -> str:
    meaning = "T(a, I(a, b)), from the derived formula" if name == "gmp" else _call(LETTERS[name], name, "ab")
    second = "a" if name == "negation" else "b"
    return f'def {_call(name, name, "ab")}:\n    """{meaning}."""\n    return checked_call({program}, a, {second})\n'


def _described(accuracy: Accuracy) -> str:
    where = f"x = {accuracy.x!r}, y = {accuracy.y!r}"
    return f"off by {accuracy.error:.2g} at {where}; opcheck's own callables, which can use Arb, are within 1e-9"


def _rounded_up(error: float) -> float:
    """To one digit."""
    nearest = float(f"{error:.0e}")
    return nearest if nearest >= error else float(f"{nearest + 10.0 ** math.floor(math.log10(error)):.0e}")


def _in_docstring(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return textwrap.fill(escaped, 120, initial_indent=" " * 4, subsequent_indent=" " * 8, break_long_words=False)


def _code(terms: Mapping[str, Term]) -> str:
    names: dict[Term, str] = {}
    definitions: list[str] = []
    programs = {name: compile_term(term) for name, term in terms.items()}
    public = [_public(name, _define(program, f"_{name}", names, definitions)) for name, program in programs.items()]
    staged = any(program.states for program in programs.values())
    support = [arguments, stages, roots, logspace, decimals] if staged else [arguments]
    imports, copies = zip(*map(_split_source, support), strict=True)
    needed = {line for lines in imports for line in lines}.union(_STAGES_IMPORTS if staged else ())
    top = "\n".join(sorted(needed)) + f"\n\n__all__ = {list(terms)!r}\n"  # `from __future__` sorts first
    return "\n\n".join([top, *public, *copies, *definitions])


def _define(program: Program, name: str, names: dict[Term, str], definitions: list[str]) -> str:
    """Add the definition of a program, after those of its edges, and return its name."""
    if program.term in names:
        return names[program.term]
    names[program.term] = name
    if not program.states:
        definitions.append(program.plain_source(name))
        return name
    edges = {
        edge: _define(compile_term(term), f"{name}_{edge.replace(' = ', '')}", names, definitions)
        for edge, term in program.edges.items()
    }
    states = textwrap.wrap(b64encode(zlib.compress(program.states, 9)).decode(), 100)
    stages_source = _STAGES.format(
        name=name,
        program=program,
        states="\n".join(f"        {line!r}" for line in states),
        edges="\n".join(f"        {edge!r}: {function}," for edge, function in edges.items()),
        steps=textwrap.indent(pformat(decimal_steps(program.term), width=112, compact=True), " " * 8),
    )
    definitions += [
        program.plain_source(f"{name}_plain"),
        careful_source(f"{name}_careful", program.term),
        stages_source,
    ]
    return name


def _split_source(module: ModuleType) -> tuple[list[str], str]:
    """A module's imports, and its source after them."""
    source = inspect.getsource(module)
    imports = [node for node in ast.parse(source).body if isinstance(node, ast.Import | ast.ImportFrom)]
    rest = source.splitlines()[imports[-1].end_lineno :]
    outside = [line for line in map(ast.unparse, imports) if not line.startswith("from opcheck")]  # the rest is copied
    return outside, "\n".join(rest).strip() + "\n"
