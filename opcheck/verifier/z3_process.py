"""The one door to Z3. A hard question goes to a process of its own, since Z3 can ignore its time limit on one.

Run as a script, this file is that process. It starts at the first hard question, and ends as soon as its parent does.
"""

import itertools
import json
import os
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from functools import lru_cache
from typing import Any

OLDEST = (4, 15, 8)  # earlier ones call some satisfiable conditions unsatisfiable
_MEGABYTES = 700
_EASY_STEPS, _QUESTIONS_PER_CONTEXT = 3000, 200
_MARK = "opcheck-z3:"  # before each reply, since start-up scripts may print
_child: Any = None
_lock, _asked = threading.Lock(), itertools.count()
version = ""  # of the Z3 that has answered in this process


def stop() -> None:
    global _child
    child, _child = _child, None
    if child is not None:
        child.kill()
        child.communicate()


def _library() -> Any:
    """Z3's module, or why it can't be used."""
    global version
    try:
        import z3

        found = z3.get_version()[:3]
    except Exception as error:
        return f"Z3 can't be imported ({type(error).__name__}: {error}); install z3-solver"
    version, needed = (".".join(map(str, numbers)) for numbers in (found, OLDEST))
    if found < OLDEST:
        return f"Z3 {version} is known to give wrong answers; install z3-solver {needed} or later"
    z3.set_param("memory_max_size", _MEGABYTES)
    return z3


@lru_cache(maxsize=1)
def _shared_context(z3: Any, generation: int) -> Any:
    """A fresh context makes a run repeatable, but costs more than an easy question does."""
    return z3.Context()


def solve(script: str, engine: str, steps: int, seconds: float, is_small: bool = False) -> tuple[str, Any]:
    """unsat, sat with a model, unknown, or unavailable with the reason. `steps` is Z3's repeatable measure of work."""
    with _lock:
        if isinstance(z3 := _library(), str):
            return "unavailable", z3
        number = next(_asked)
        if is_small:
            context = _shared_context(z3, number // _QUESTIONS_PER_CONTEXT)
            if (quick := _answer(z3, context, script, engine, _EASY_STEPS, 0.1))[0] != "unknown":
                return quick
        try:
            return _from_child(number, script, engine, steps, seconds)
        except BaseException:
            stop()
            raise


def _from_child(number: int, script: str, engine: str, steps: int, seconds: float) -> tuple[str, Any]:
    global _child
    if _child is None or _child.poll() is not None:
        pipe, command = subprocess.PIPE, [sys.executable, "-P", __file__, *sys.path]
        _child = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, errors="replace")
        if _reply("ready") != version:
            stop()
            return "unavailable", "Z3's process ended as it started"
    alarm = threading.Timer(1.5 * seconds + 1, _child.kill)
    alarm.start()
    try:
        with suppress(OSError):
            print(json.dumps([number, script, engine, steps, seconds]), file=_child.stdin, flush=True)
        status, values = _reply(number) or ("ended", {})
    finally:
        alarm.cancel()
    if status == "ended":
        stop()
        return "unknown", {}
    return status, values


def _reply(label: int | str) -> Any:
    """A reply bears its question's number, so that a late one is never taken for another's."""
    for line in _child.stdout:
        if (text := line.partition(f"{_MARK}{label}:")[2]).endswith("\n"):
            return json.loads(text)
    return None


def _answer(z3: Any, context: Any, script: str, engine: str, steps: int, seconds: float) -> tuple[str, dict[str, str]]:
    try:
        solver = z3.Tactic("qfnra-nlsat" if engine == "nlsat" else "smt", context).solver()
        solver.set("rlimit", steps)
        solver.set("timeout", int(1000 * seconds))
        solver.from_string(script)
        status = str(solver.check())
        model = solver.model() if status == "sat" else {}
        values = {name.name(): model[name] for name in model}
        values = {name: v.approx(60) if z3.is_algebraic_value(v) else v for name, v in values.items()}
        return status, {name: v.as_string() for name, v in values.items() if z3.is_rational_value(v)}
    except z3.Z3Exception:
        return "unknown", {}


def _serve() -> None:
    def say(label: int | str, reply: object) -> None:
        print(f"{_MARK}{label}:{json.dumps(reply)}", flush=True)

    def listen() -> None:
        for line in sys.stdin:
            questions.put(line)
        os._exit(0)

    sys.path[:] = sys.argv[1:]
    z3 = _library()
    questions: queue.SimpleQueue[str] = queue.SimpleQueue()
    # Only now: on Windows, loading a library hangs while another thread reads standard input.
    threading.Thread(target=listen, daemon=True).start()
    say("ready", version)
    while True:
        context = z3.Context()  # built while the parent works
        number, *question = json.loads(questions.get())
        say(number, _answer(z3, context, *question))


if __name__ == "__main__":
    _serve()
