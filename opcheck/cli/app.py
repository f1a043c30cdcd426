"""The commands put together. Each module's COMMANDS maps a name to a function or to a group of commands."""

import errno
import io
import itertools
import os
import sys
import warnings
from importlib import import_module
from typing import Any

import typer

from opcheck.cli.common import error_status, notify, print_json
from opcheck.errors import NotCertifiedError, OpcheckError, OpcheckNotice

_MODULES = ("certify", "claims", "catalogue", "construct", "atlas", "present", "export", "mine")


def _application(first_word: str) -> typer.Typer:
    """With only the command that is asked for, if there is one: setting up the others would slow it down."""
    app = typer.Typer(
        help="Prove or refute properties of fuzzy operators.",
        epilog="In place of a formula, @FILE reads a file, and - reads standard input.\n\n"
        "Exit status: 0 certified, 1 refuted, 2 bad input, 3 unknown.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    commands: dict[str, Any] = {}
    for module in _MODULES:
        commands |= import_module(f"opcheck.cli.{module}").COMMANDS
        if first_word in commands:
            commands = {first_word: commands[first_word]}
            break
    for name, command in commands.items():
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"opcheck {version('opcheck')}")
        raise typer.Exit


def _options(
    version: bool = typer.Option(False, "--version", callback=_print_version, is_eager=True, help="Show the version."),
) -> None:
    pass


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    notify(f"note: {message}")


def _run(arguments: list[str]) -> None:
    try:
        app = _application("".join(arguments[:1]))
        app(arguments, prog_name="opcheck", windows_expand_args=False)  # or x*y is taken for a file pattern
    except NotCertifiedError as refusal:
        options = itertools.takewhile(lambda word: word != "--", arguments)
        if "--json" in options:  # a refusal is an answer about the operators, unlike bad input
            print_json({"format": 1, "verdict": refusal.verdict, "error": str(refusal)})
        raise
    except SystemExit as stop:
        if isinstance(stop.__context__, BrokenPipeError):
            raise stop.__context__ from None  # Typer exits with 1 for a closed pipe, which here means "refuted"
        if sys.stdout is not None:
            sys.stdout.flush()  # so that a closed pipe shows now, not while Python shuts down
        raise


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports one as an invalid argument."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    return on_windows or isinstance(error, BrokenPipeError)


def run(arguments: list[str]) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a legacy code page has no λ
    with warnings.catch_warnings():
        warnings.simplefilter("default", OpcheckNotice)
        warnings.showwarning = _show_warning
        try:
            _run(arguments)
        except OpcheckError as error:
            notify(f"error: {error}")
            sys.exit(error_status(error))
        except OSError as error:
            if not _is_closed_pipe(error):
                raise
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(141)
