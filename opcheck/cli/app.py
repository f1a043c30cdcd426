"""The commands put together. Each module's COMMANDS maps a name to a function or to a group of commands."""

import itertools
import sys
import traceback
import warnings
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from typing import Any

import typer

from opcheck.cli.declaring import with_groups
from opcheck.cli.operands import with_signs_kept
from opcheck.cli.output import OutputFailure, Stream, error_status, notify, print_json
from opcheck.errors import NotCertifiedError, OpcheckError, OpcheckNotice
from opcheck.files import guarding_inputs

_MODULES = ("certify", "claims", "identify", "catalogue", "construct", "atlas", "present", "export", "mine")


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
            app.command(name)(with_groups(command))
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
        app(
            with_signs_kept(app, arguments), prog_name="opcheck", windows_expand_args=False
        )  # or x*y is taken for a file pattern
    except NotCertifiedError as refusal:
        options = itertools.takewhile(lambda word: word != "--", arguments)
        if "--json" in options:  # a refusal is an answer about the operators, unlike bad input
            print_json({"format": 1, "verdict": refusal.verdict, "error": str(refusal)})
        raise


def run(arguments: list[str]) -> None:
    """No failure ends with the status of a verdict, as an uncaught exception would."""
    out, err = Stream(sys.stdout, carries_answer=True), Stream(sys.stderr, carries_answer=False)
    with redirect_stdout(out), redirect_stderr(err), guarding_inputs(), warnings.catch_warnings():
        warnings.simplefilter("default", OpcheckNotice)
        warnings.showwarning = _show_warning
        try:
            _run(arguments)
        except OpcheckError as error:
            notify(f"error: {error}")
            sys.exit(error_status(error))
        except OutputFailure as failure:
            if failure.is_closed_pipe:
                sys.exit(141)
            notify(f"error: can't write to standard output: {failure}")
            sys.exit(2)
        except Exception:
            notify(f"{traceback.format_exc()}error: opcheck itself failed, which says nothing about the question")
            sys.exit(3)
