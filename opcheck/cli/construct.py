"""`opcheck construct KIND ...`."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from opcheck.cli.common import Json, Set, Timeout, TNorm, Where, assignments, print_json
from opcheck.cli.operands import from_files
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.errors import InputError

if TYPE_CHECKING:
    from opcheck.construct.work import Constructed

Generator = Annotated[
    str, typer.Argument(metavar="GENERATOR", callback=from_files, help="A formula in x, such as -log(x).")
]
Inverse = Annotated[
    str | None,
    typer.Option(
        "--inverse", metavar="FORMULA", callback=from_files, help="The generator's inverse, in x, if none is found."
    ),
]
TConorm = Annotated[
    str, typer.Argument(metavar="S", callback=from_files, help="A t-conorm: a formula, or a catalogue name.")
]
Negation = Annotated[
    str, typer.Argument(metavar="[N]", callback=from_files, help="A negation: a formula in x, or a catalogue name.")
]
Uninorm = Annotated[
    str, typer.Argument(metavar="U", callback=from_files, help="A uninorm: a formula, or a catalogue name.")
]
Register = Annotated[str | None, typer.Option("--register", metavar="NAME", help="Save the result under this name.")]
Force = Annotated[bool, typer.Option("--force", help="With --register, replace your own operator of this name.")]
Operands = Callable[..., dict[str, Any]]

group = typer.Typer(help="Build an operator, with its hypotheses checked.", no_args_is_help=True, rich_markup_mode=None)


def _construct(
    construction: str,
    operands: dict[str, Any],
    *,
    where: Where = None,
    values: Set = None,
    register: Register = None,
    force: Force = False,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
) -> None:
    import time

    from opcheck import construct
    from opcheck.catalogue import api
    from opcheck.catalogue.names import check_name

    if register is not None:
        check_name(register)
    end = time.monotonic() + timeout
    built = getattr(construct, construction)(**operands, where=where or (), values=assignments(values), timeout=timeout)
    if not as_json:
        print(_summary(built))
    saved = None
    if register is not None:
        saved = api.register(built.kind, register, built, force=force, timeout=max(end - time.monotonic(), 1e-3))
    if as_json:
        print_json(_document(built) | (saved or built).to_dict())
    elif saved:
        print(f"Registered as {saved.name} in {saved._file}")


def _verdict(built: Constructed) -> str:
    """RP is a property of the result, not a condition for it."""
    from opcheck.verifier.findings import worst

    return worst(finding.verdict for name, finding in built.checks.items() if name != "RP")


def _document(built: Constructed) -> dict[str, Any]:
    checks = {
        name: {key: value for key in ("verdict", "method", "message", "witness") if (value := getattr(finding, key))}
        for name, finding in built.checks.items()
    }
    return {"format": 1, "verdict": _verdict(built), "checks": checks}


def _summary(built: Constructed) -> str:
    from opcheck.verifier.kinds import LETTERS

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


def _command(name: str, construction: str, summary: str) -> Callable[[Operands], Operands]:
    """Make a command of a function that declares its operands. It gets the options of `_construct` too."""

    def add(read: Operands) -> Operands:
        own = inspect.signature(read, eval_str=True).parameters
        shared = [
            p for p in inspect.signature(_construct, eval_str=True).parameters.values() if p.kind is p.KEYWORD_ONLY
        ]

        def run(context: typer.Context, **given: Any) -> None:
            if "-h" in given.values() or "-h" in given.get("words", ()):
                print(context.get_help())
                return
            _construct(construction, read(**{key: given.pop(key) for key in own}), **given)

        parameters = [inspect.signature(run, eval_str=True).parameters["context"], *own.values(), *shared]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        # An operand such as -log(tanh(x)) is no option, though it starts with a minus and holds an h.
        settings = {"ignore_unknown_options": True, "help_option_names": ["--help"]}
        group.command(name, help=summary, context_settings=settings)(run)
        return read

    return add


@_command("k", "k_implication", "The k-generated implication k^-1(min(k(y)/x, 1)).")
@_command("g", "g_implication", "The g-generated implication g^-1(min(g(y)/x, g(1))).")
@_command("f", "f_implication", "The f-generated implication f^-1(x*f(y)).")
@_command("multiplicative", "multiplicative", "The t-norm of a multiplicative generator.")
@_command("additive", "additive", "The t-norm of an additive generator.")
def _generator(generator: Generator, inverse: Inverse = None) -> dict[str, Any]:
    return {"generator": generator, "inverse": inverse}


@_command("ordinal-sum", "ordinal_sum", "The ordinal sum of t-norms on disjoint intervals.")
def _summands(
    words: Annotated[
        list[str],
        typer.Argument(metavar="A B T ...", callback=from_files, help="For each summand, its ends and its t-norm."),
    ],
) -> dict[str, Any]:
    if len(words) % 3:
        raise InputError(f"each summand takes three operands, as in 0 1/2 product, but there are {len(words)} in all")
    return {"summands": list(zip(words[::3], words[1::3], words[2::3], strict=True))}


@_command("r", "r_implication", "The R-implication of a t-norm, and its residuation law.")
def _tnorm(tnorm: TNorm) -> dict[str, Any]:
    return {"tnorm": tnorm}


@_command("sn", "sn_implication", "The (S,N)-implication S(N(x), y).")
def _disjunction(tconorm: TConorm, negation: Negation = "1 - x") -> dict[str, Any]:
    return {"tconorm": tconorm, "negation": negation}


@_command("ql", "ql_implication", "The QL-implication S(N(x), T(x, y)).")
def _triple(tnorm: TNorm, tconorm: TConorm, negation: Negation = "1 - x") -> dict[str, Any]:
    return {"tnorm": tnorm, "tconorm": tconorm, "negation": negation}


@_command("probabilistic", "probabilistic", "The probabilistic implication C(x, y)/x.")
def _copula(
    copula: Annotated[
        str, typer.Argument(metavar="C", callback=from_files, help="A copula: a formula, or a catalogue name.")
    ],
) -> dict[str, Any]:
    return {"copula": copula}


@_command("power-invariant", "power_invariant", "The T-power invariant implication phi(t(x)/t(y)).")
def _invariant(
    generator: Generator,
    phi: Annotated[
        str, typer.Argument(metavar="PHI", callback=from_files, help="A formula in w or x, which stands for t(x)/t(y).")
    ],
    f: Annotated[str, typer.Option("--f", metavar="FORMULA", callback=from_files, help="I(x, 0), in x.")] = "0",
    g: Annotated[str, typer.Option("--g", metavar="FORMULA", callback=from_files, help="I(1, y), in y.")] = "0",
    inverse: Inverse = None,
) -> dict[str, Any]:
    return {"generator": generator, "phi": phi, "f": f, "g": g, "inverse": inverse}


@_command("from-gmp", "from_gmp", "The implication that gives T a wanted GMP.")
def _wanted(
    tnorm: TNorm,
    gmp: Annotated[
        str, typer.Argument(metavar="G", callback=from_files, help="The GMP: a formula, a t-norm or a copula.")
    ],
) -> dict[str, Any]:
    return {"tnorm": tnorm, "gmp": gmp}


@_command("representable", "representable", "The representable uninorm h^-1(h(x) + h(y)).")
def _bipolar(
    generator: Annotated[
        str, typer.Argument(metavar="GENERATOR", callback=from_files, help="A formula in x, such as log(x/(1 - x)).")
    ],
    disjunctive: Annotated[bool, typer.Option("--disjunctive", help="Make U(0, 1) = 1 rather than 0.")] = False,
    inverse: Inverse = None,
) -> dict[str, Any]:
    return {"generator": generator, "disjunctive": disjunctive, "inverse": inverse}


@_command("ru", "ru_implication", "The residual implication of a uninorm, and its residuation law.")
def _uninorm(uninorm: Uninorm) -> dict[str, Any]:
    return {"uninorm": uninorm}


@_command("un", "un_implication", "The (U,N)-implication U(N(x), y).")
def _disjunctive(uninorm: Uninorm, negation: Negation = "1 - x") -> dict[str, Any]:
    return {"uninorm": uninorm, "negation": negation}


COMMANDS = {"construct": group}
