"""How a command declares its operands and options, one by one or in groups."""

import functools
import inspect
from collections.abc import Callable, Iterable
from dataclasses import is_dataclass
from typing import Any

import typer

from opcheck.cli.operands import from_files

Command = Callable[..., None]
Words = list[str] | None


def option(names: str, metavar: str, text: str, **more: Any) -> Any:
    return typer.Option(*names.split(), metavar=metavar, help=text, **more)


def flag(name: str, text: str) -> Any:
    return typer.Option(name, help=text)


def argument(metavar: str, text: str, **more: Any) -> Any:
    return typer.Argument(metavar=metavar, help=text, **more)


# In place of a formula, these two take @FILE and -.
formula_option = functools.partial(option, callback=from_files)
formula = functools.partial(argument, callback=from_files)


def with_groups(command: Command) -> Command:
    """A parameter whose type is a dataclass stands for the options in its fields, and gets them as one value."""

    def flattened(function: Callable[..., Any]) -> Iterable[inspect.Parameter]:
        for parameter in inspect.signature(function).parameters.values():
            yield from flattened(parameter.annotation) if is_dataclass(parameter.annotation) else [parameter]  # type: ignore[arg-type]

    def call(function: Any, given: dict[str, Any]) -> Any:
        types = {name: parameter.annotation for name, parameter in inspect.signature(function).parameters.items()}
        return function(**{name: call(t, given) if is_dataclass(t) else given[name] for name, t in types.items()})

    return declared(functools.wraps(command)(lambda **given: call(command, given)), flattened(command))


def declared(command: Command, parameters: Iterable[inspect.Parameter]) -> Command:
    """Make Typer see these parameters in place of the command's own."""
    signature = inspect.Signature([parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters])
    command.__signature__ = signature  # type: ignore[attr-defined]
    command.__annotations__ = {name: parameter.annotation for name, parameter in signature.parameters.items()}
    return command
