"""`opcheck construct KIND ...`."""

from dataclasses import dataclass
from inspect import Parameter, signature
from typing import TYPE_CHECKING, Annotated, Any

import typer

import opcheck
from opcheck.cli.declaring import declared, flag, formula, formula_option, option, with_groups
from opcheck.cli.output import print_json
from opcheck.cli.parameters import Json, Setting, Timeout
from opcheck.engine.clock import DEFAULT_TIMEOUT, clock_for
from opcheck.errors import InputError
from opcheck.verifier.findings import worst
from opcheck.verifier.kinds import LETTERS

if TYPE_CHECKING:
    from opcheck.construct.work import Constructed

group = typer.Typer(help="Build an operator, with its hypotheses checked.", no_args_is_help=True, rich_markup_mode=None)


@dataclass(frozen=True)
class _Building:
    """The options that all constructions share."""

    setting: Setting
    register: Annotated[str | None, option("--register", "NAME", "Save the result under this name.")] = None
    force: Annotated[bool, flag("--force", "With --register, replace your own operator of this name.")] = False
    timeout: Timeout = DEFAULT_TIMEOUT
    as_json: Json = False

    def run(self, construction: str, operands: dict[str, Any]) -> None:
        from opcheck.catalogue.names import check_name

        if self.register is not None:
            check_name(self.register)
        clock, saved = clock_for(self.timeout), None
        built = getattr(opcheck.construct, construction)(**operands, **self.setting.keywords(), timeout=self.timeout)
        if not self.as_json:
            print(_summary(built))
        if self.register is not None:
            saved = opcheck.register(built.kind, self.register, built, force=self.force, timeout=max(clock.left, 1e-3))
        if self.as_json:
            print_json(_document(built) | (saved or built).to_dict())
        elif saved:
            print(f"Registered as {saved.name} in {saved._file}")


def _verdict(built: "Constructed") -> str:
    """RP is a property of the result, not a condition for it."""
    return worst(finding.verdict for name, finding in built.checks.items() if name != "RP")


def _document(built: "Constructed") -> dict[str, Any]:
    checks = {
        name: {key: value for key in ("verdict", "method", "message", "witness") if (value := getattr(finding, key))}
        for name, finding in built.checks.items()
    }
    return {"format": 1, "verdict": _verdict(built), "checks": checks}


def _summary(built: "Constructed") -> str:
    words = {"RP": "RP, the residuation law", "gmp": "T(x, I(x, y)) = G(x, y)"}
    lines = [built.description, f"{LETTERS[built.kind]}(x, y) = {built.formula}"]
    lines += [f"for {', '.join(built.where)}"] * bool(built.where)
    axioms = [
        name for name, f in built.checks.items() if f.verdict == "proved" and name.isalnum() and name not in words
    ]
    for name, finding in built.checks.items():
        if name not in axioms[1:]:
            claim = ", ".join(axioms) if name in axioms else words.get(name, name)
            lines.append(f"{finding.verdict:<9}{claim}" + f": {finding.message}" * bool(finding.message))
    return "\n".join(lines)


def _summands(words: list[str]) -> list[tuple[str, str, str]]:
    if len(words) % 3:
        raise InputError(f"each summand takes three operands, as in 0 1/2 product, but there are {len(words)} in all")
    return list(zip(words[::3], words[1::3], words[2::3], strict=True))


def _add(name: str, construction: str, summary: str, *operands: Parameter) -> None:
    """Make a command of a function of `opcheck.construct`, whose arguments the operands are named after."""

    def run(context: typer.Context, building: _Building, **given: Any) -> None:
        if "-h" in (*given.values(), *given.get("summands", ()), building.register):
            print(context.get_help())
            return
        building.run(construction, given | ({"summands": _summands(given["summands"])} if "summands" in given else {}))

    context, building, _ = signature(run).parameters.values()
    # An operand such as -log(tanh(x)) is no option, though it starts with a minus and holds an h.
    settings = {"ignore_unknown_options": True, "help_option_names": ["--help"]}
    group.command(name, help=summary, context_settings=settings)(
        with_groups(declared(run, [context, *operands, building]))
    )


def _operand(name: str, declaration: Any, default: Any = Parameter.empty, kind: Any = str) -> Parameter:
    return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, declaration])


_T = _operand("tnorm", formula("T", "A t-norm: a formula in x and y, or a catalogue name."))
_S = _operand("tconorm", formula("S", "A t-conorm: a formula, or a catalogue name."))
_N = _operand("negation", formula("[N]", "A negation: a formula in x, or a catalogue name."), "1 - x")
_U = _operand("uninorm", formula("U", "A uninorm: a formula, or a catalogue name."))
_C = _operand("copula", formula("C", "A copula: a formula, or a catalogue name."))
_GMP = _operand("gmp", formula("G", "The GMP: a formula, a t-norm or a copula."))
_GENERATOR = _operand("generator", formula("GENERATOR", "A formula in x, such as -log(x)."))
_BIPOLAR = _operand("generator", formula("GENERATOR", "A formula in x, such as log(x/(1 - x))."))
_INVERSE = _operand(
    "inverse", formula_option("--inverse", "FORMULA", "The generator's inverse, in x, if none is found."), None
)
_SUMMANDS = _operand("summands", formula("A B T ...", "For each summand, its ends and its t-norm."), kind=list[str])
_PHI = _operand("phi", formula("PHI", "A formula in w or x, which stands for t(x)/t(y)."))
_F = _operand("f", formula_option("--f", "FORMULA", "I(x, 0), in x."), "0")
_G = _operand("g", formula_option("--g", "FORMULA", "I(1, y), in y."), "0")
_DISJUNCTIVE = _operand("disjunctive", flag("--disjunctive", "Make U(0, 1) = 1 rather than 0."), False, bool)

_add("additive", "additive", "The t-norm of an additive generator.", _GENERATOR, _INVERSE)
_add("multiplicative", "multiplicative", "The t-norm of a multiplicative generator.", _GENERATOR, _INVERSE)
_add("f", "f_implication", "The f-generated implication f^-1(x*f(y)).", _GENERATOR, _INVERSE)
_add("g", "g_implication", "The g-generated implication g^-1(min(g(y)/x, g(1))).", _GENERATOR, _INVERSE)
_add("k", "k_implication", "The k-generated implication k^-1(min(k(y)/x, 1)).", _GENERATOR, _INVERSE)
_add("ordinal-sum", "ordinal_sum", "The ordinal sum of t-norms on disjoint intervals.", _SUMMANDS)
_add("r", "r_implication", "The R-implication of a t-norm, and its residuation law.", _T)
_add("sn", "sn_implication", "The (S,N)-implication S(N(x), y).", _S, _N)
_add("ql", "ql_implication", "The QL-implication S(N(x), T(x, y)).", _T, _S, _N)
_add("probabilistic", "probabilistic", "The probabilistic implication C(x, y)/x.", _C)
_add(
    "power-invariant",
    "power_invariant",
    "The T-power invariant implication phi(t(x)/t(y)).",
    _GENERATOR,
    _PHI,
    _F,
    _G,
    _INVERSE,
)
_add("from-gmp", "from_gmp", "The implication that gives T a wanted GMP.", _T, _GMP)
_add("representable", "representable", "The representable uninorm h^-1(h(x) + h(y)).", _BIPOLAR, _DISJUNCTIVE, _INVERSE)
_add("ru", "ru_implication", "The residual implication of a uninorm, and its residuation law.", _U)
_add("un", "un_implication", "The (U,N)-implication U(N(x), y).", _U, _N)

COMMANDS = {"construct": group}
