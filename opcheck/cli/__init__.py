"""The `opcheck` command."""

import atexit
import gc
import sys

from opcheck.engine import workers

# For a command that will need a worker: the module that it loads, while this process loads the rest.
_FIRST_TASKS = dict.fromkeys(("certify", "check", "prove", "derive", "region", "identify"), workers.SEARCH)
_FIRST_TASKS["verify"] = "opcheck.engine.replay"


def main(arguments: list[str] | None = None) -> None:
    words = sys.argv[1:] if arguments is None else arguments
    if arguments is None:  # the process is ours; collections while modules load, or at the end, would find nothing
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    try:  # Ctrl-C may come while the modules load
        if words[1:] and words[0] in _FIRST_TASKS:
            workers.warm_up(_FIRST_TASKS[words[0]])
        from opcheck.cli.app import run

        run(words)
    except KeyboardInterrupt:
        sys.exit(130)
