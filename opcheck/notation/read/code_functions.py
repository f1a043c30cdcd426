"""The functions and constants of numerical libraries, with the arguments that each takes there."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from opcheck.errors import InputError
from opcheck.notation.read.limits import Head
from opcheck.notation.read.reader import CALLS, CONSTANTS, DERIVED
from opcheck.notation.read.sorts import INFINITY, MINUS_INFINITY, NonTerm, Part, of_sort
from opcheck.verifier.term import ONE, PI, TRUE, ZERO, Term, num

METHOD = "."  # in place of a library, for x.clamp(0, 1)
NONE = NonTerm("none")
LIBRARY = re.compile(
    r"(np|numpy|jnp|jax\.numpy|cp|cupy|xp|torch|th|F|tf|tensorflow|K|keras\.ops|jax)(\.(math|nn|nn\.functional))?"
    r"|math|Mathf?|MathF|std|f32|f64|sp|sympy"
)
LIBRARY_CONSTANTS: dict[str, Part] = {"pi": PI, "e": CONSTANTS["E"], "inf": INFINITY}
_WITH_AXES = ("np", "numpy", "jnp", "jax.numpy", "cp", "cupy", "xp", "K", "keras.ops")

_SAME_AS = {
    "min": "minimum fmin fminf pmin", "max": "maximum fmax fmaxf pmax", "pow": "power float_power powf powi",
    "abs": "absolute fabs fabsf", "exp": "expf", "log": "logf", "sqrt": "sqrtf", "Rational": "divide true_divide",
    "And": "logical_and", "Or": "logical_or", "Not": "logical_not", "Eq": "equal eq", "Ne": "not_equal ne",
    "Lt": "less lt", "Le": "less_equal le", "Gt": "greater gt", "Ge": "greater_equal ge",
}  # fmt: skip
_ALIASES = {alias: name for name, aliases in _SAME_AS.items() for alias in aliases.split()}
_CASTS = ("float", "double", "float32", "float64")
_COPIES = ("array", "asarray", "tensor", "as_tensor", "constant", "convert_to_tensor", "clone", "copy", "detach")
_BOUNDS = {"min": 1, "a_min": 1, "clip_value_min": 1, "max": 2, "a_max": 2, "clip_value_max": 2}
_KEYWORDS: dict[str, Mapping[str, int]] = {
    **dict.fromkeys(("clip", "clamp", "clip_by_value"), _BOUNDS),
    **{"clamp_min": {"min": 1}, "clamp_max": {"max": 1}, "select": {"default": 2}, "full_like": {"fill_value": 1}},
    **dict.fromkeys(("min", "max", "amin", "amax"), {"axis": 1}),
}


class Call(NamedTuple):
    library: str  # empty for a bare name
    name: str
    build: Callable[..., Term]

    def __str__(self) -> str:
        return f"{self.library}.{self.name}" if self.library not in ("", METHOD) else self.library + self.name

    @property
    def key(self) -> str:
        """C#, Go and macros spell the same functions with capitals."""
        return self.name if self.name in CALLS and self.name not in ("Min", "Max") else self.name.lower()

    def place_of(self, keyword: str) -> int:
        if (place := _KEYWORDS.get(self.key, {}).get(keyword)) is None:
            raise InputError(f"the argument {keyword}= of {self} isn't understood: leave it out if it changes no value")
        return place

    def value(self, args: Sequence[Part], has_integer: bool) -> Part:
        """`has_integer` says that the second argument was typed as a whole number, as an axis is."""
        match self.key, args:
            case "min" | "max" | "amin" | "amax", _:
                return self._extreme(args, has_integer)
            case "where" | "ifelse", [condition, a, b] if self.library != METHOD:
                return self.build("piecewise", a, condition, b, TRUE)
            case "select", [NonTerm("tuple", conditions), NonTerm("tuple", values), *default] if len(default) < 2:
                if len(conditions) != len(values):
                    raise InputError(f"{self} takes as many values as conditions")
                pieces = (part for piece in zip(values, conditions, strict=True) for part in piece)
                return self.build("piecewise", *pieces, *(default or [ZERO]), TRUE)
            case ("clip" | "clamp", [a, low]) | ("clamp_min", [a, low]):
                return self._bounded("max", a, low)
            case "clamp_max", [a, high]:
                return self._bounded("min", a, high)
            case "clip" | "clamp", [a, low, high]:
                return self._bounded("min", self._bounded("max", a, low), high)
            case "clip_by_value", [a, low, high]:  # where the bounds cross, TensorFlow gives the lower one
                return self._bounded("max", self._bounded("min", a, high), low)
            case "relu", [a]:
                return self.build("max", a, ZERO)
            case "square", [a]:
                return self.build("pow", a, num(2))
            case "negative" | "neg", [a]:
                return self.build("neg", a)
            case "add" | "multiply" | "mul", [a, b]:
                return self.build("add" if self.key == "add" else "mul", a, b)
            case "subtract" | "sub", [a, b]:
                return self.build("add", a, self.build("neg", b))
            case "div", [a, b] if self.library in ("torch", METHOD):  # C's and Julia's div round
                return self.build("div", a, b)
            case "zeros_like" | "ones_like", [Term(is_condition=False)]:
                return ONE if self.key == "ones_like" else ZERO
            case "full_like", [Term(is_condition=False), a]:
                return of_sort(a, False)
            case cast, [a] if cast in _CASTS:
                return self.build("piecewise", ONE, a, ZERO, TRUE) if a.is_condition else of_sort(a, False)
            case copy, [a] if copy in _COPIES:
                return a.args[0] if a.op == "tuple" and len(a.args) == 1 else a
        return self._elementary(args)

    def _bounded(self, head: Head, value: Part, bound: Part) -> Term:
        is_open = bound in (NONE, INFINITY if head == "min" else MINUS_INFINITY)
        return of_sort(value, False) if is_open else self.build(head, value, bound)

    def _extreme(self, args: Sequence[Part], has_integer: bool) -> Term:
        head: Head = "min" if "min" in self.key else "max"
        has_axis = self.library in _WITH_AXES or self.key[0] == "a"
        if args[0].op == "tuple" and (len(args) == 1 or (has_axis and [*args[1:]] == [ZERO])):
            return self.build(head, *args[0].args)
        if has_axis or len(args) == 1 or (has_integer and self.library in ("torch", "th", METHOD)):
            instead = "torch.clamp" if self.library == "torch" else f"np.{head}imum(a, b)"
            raise InputError(f"{self} reduces one array here, and a second argument is its axis: write {instead}")
        if len(args) > 2 and self.library not in ("", "Math", "Mathf", "sp", "sympy"):
            raise InputError(f"{self} takes 2 arguments, not {len(args)}")
        return self.build(head, *args)

    def _elementary(self, args: Sequence[Part]) -> Term:
        name = _ALIASES.get(self.key, self.key)
        if not (known := CALLS.get(name) or DERIVED.get(name)):
            raise InputError(f"{self} isn't understood, or not with these arguments: write out its formula")
        head, fewest, most = known
        if name != self.key and name not in ("Not", "abs", "exp", "log", "sqrt"):
            fewest, most = 2, None if self.key in ("pmin", "pmax") else 2  # a third would be NumPy's `out`
        if head == "log" and self.library not in ("math", "sp", "sympy"):
            most = 1  # NumPy's second argument is `out`, and Julia's first is the base
        if not fewest <= len(args) <= (most or len(args)):
            wanted = fewest - (self.library == METHOD)
            raise InputError(f"{self} takes {wanted} argument{'s' * (wanted != 1)} here")
        return self.build("add" if head == "div" and len(args) == 1 else head, *args)
