"""Where a command gets a certified pair from: T and I, a saved certificate, or several of either."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import typer
from typer.core import TyperGroup

import opcheck
from opcheck.cli.declaring import Command, with_groups
from opcheck.cli.parameters import MaybeImplication, MaybeTNorm, Saved, Set, Setting, Timeout, Where, assignments
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.errors import InputError


@dataclass(frozen=True)
class PairSource:
    tnorm: MaybeTNorm = None
    implication: MaybeImplication = None
    certificate: Saved = None
    values: Set = None
    where: Where = None
    timeout: Timeout = DEFAULT_TIMEOUT

    def replayed(self) -> Any:
        if isinstance(result := self.any_replayed(), opcheck.Region):
            raise InputError(
                f"{self.certificate} holds a region, in which some values may fail; "
                "give the operators with their values, or a certificate from certify or check"
            )
        return result

    def any_replayed(self) -> Any:
        if self.tnorm is not None or self.where:
            raise InputError("--certificate states the pair and its range; give neither T and I nor --where with it")
        return opcheck.verify(self.certificate, timeout=self.timeout)

    def pair(self, include_inadequate: bool | None = None) -> Any:
        """The exported pair. `include_inadequate` is None for a command that doesn't offer it."""
        from opcheck.api.admission import exported

        setting = Setting(self.where, self.values).keywords()
        if self.certificate is not None:
            return exported(self.replayed(), include_inadequate, setting["values"])
        if self.tnorm is None or self.implication is None:
            raise InputError("give a t-norm and an implication, or --certificate FILE")
        return exported(
            opcheck.certify(self.tnorm, self.implication, **setting, timeout=self.timeout), include_inadequate
        )

    def parameters(self) -> set[str]:
        from opcheck.catalogue.resolve import as_operator

        if self.certificate is not None:
            return set(self.replayed()._problem.parameters)
        operands, declared = {"tnorm": self.tnorm, "implication": self.implication}, set(assignments(self.values))
        return {name for kind, given in operands.items() for name in as_operator(kind, given, declared)._term.variables}


def named_pairs(
    operands: Sequence[str], files: Sequence[str], common: PairSource, include_inadequate: bool
) -> dict[str, Any]:
    """Each pair gets the values of its own parameters. A value that no pair uses goes to all, which refuse it."""
    pairs = zip(operands[::2], operands[1::2], strict=True)
    sources = {f"{t} / {i}": replace(common, tnorm=t, implication=i) for t, i in pairs}
    sources |= {path: replace(common, certificate=path) for path in files}
    if not sources:
        raise InputError("give at least one --pair T I or --certificate FILE")
    values = assignments(common.values)
    used = {name: source.parameters() if values else set() for name, source in sources.items()}
    stray = values.keys() - set().union(*used.values())
    shares = {name: [f"{key}={values[key]}" for key in values if key in used[name] | stray] for name in sources}
    return {name: replace(source, values=shares[name]).pair(include_inadequate) for name, source in sources.items()}


def taking_pairs(command: Command) -> typer.Typer:
    """A command that has the option `--pair T I`."""
    group = typer.Typer(cls=_TakesPairs, subcommand_metavar="", context_settings={"allow_interspersed_args": True})
    group.callback(invoke_without_command=True)(with_groups(command))
    return group


class _TakesPairs(TyperGroup):
    """Typer has no repeatable option of two values, so `--pair T I` is passed on as `--pair T --pair I`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        return super().parse_args(ctx, list(self._spread(iter(args))))

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        raise InputError(f"compare takes one table, and each pair after --pair; {args[0]!r} is left over")

    @staticmethod
    def _spread(words: Iterator[str]) -> Iterator[str]:
        for word in words:
            if word == "--":
                yield from (word, *words)
            elif word == "--pair" or word.startswith("--pair="):
                operands = [word.partition("=")[2] or next(words, "--"), next(words, "--")]
                if any(operand.startswith("--") for operand in operands):
                    raise InputError("--pair takes a t-norm and an implication, such as --pair minimum godel")
                yield from (f"--pair={operand}" for operand in operands)
            else:
                yield word
