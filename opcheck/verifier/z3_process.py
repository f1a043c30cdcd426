"""The one door to Z3. It runs in a process of its own, since it can ignore its time limit and must then be killed.

Run as a script, this file is that process. It starts at the first question, and ends as soon as its parent does.
"""

import json
import os
import queue
import sys
import threading
from typing import Any

OLDEST = (4, 15, 8)  # earlier ones call some satisfiable conditions unsatisfiable
_MEGABYTES = 700
_EASY_STEPS, _QUESTIONS_PER_CONTEXT = 3000, 200
_MARK = "opcheck-z3:"  # before each reply, since start-up scripts may print
_child: Any = None
_lock = threading.Lock()
version = ""  # of the Z3 that has answered in this process


def stop() -> None:
    global _child
    child, _child = _child, None
    if child is not None:
        child.kill()
        child.communicate()


def _reply() -> Any:
    for line in _child.stdout:
        if _MARK in line:
            return json.loads(line.partition(_MARK)[2])
    return None


def solve(script: str, engine: str, steps: int, seconds: float) -> tuple[str, Any]:
    """unsat, sat with a model, unknown, or unavailable with the reason. `steps` is Z3's repeatable measure of work."""
    import subprocess

    global _child, version
    with _lock:
        if _child is None or _child.poll() is not None:
            pipe, command = subprocess.PIPE, [sys.executable, "-P", __file__, *sys.path]
            _child = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, errors="replace")
            if not isinstance(greeting := _reply(), list):
                stop()
                return "unavailable", greeting or "Z3's process ended as it started"
            version = ".".join(map(str, greeting))
        alarm = threading.Timer(1.5 * seconds + 1, _child.kill)
        alarm.start()
        answer = None
        try:
            print(json.dumps([script, engine, steps, seconds]), file=_child.stdin, flush=True)
            answer = _reply()
        except (OSError, ValueError):
            pass
        finally:
            alarm.cancel()
            if answer is None:  # a late reply must never be taken for the next question's
                stop()
        return ("unknown", {}) if answer is None else (answer[0], answer[1])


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
    def say(reply: object) -> None:
        print(_MARK + json.dumps(reply), flush=True)

    def listen() -> None:
        for line in sys.stdin:
            questions.put(line)
        os._exit(0)

    sys.path[:] = sys.argv[1:]
    try:
        import z3

        own = z3.get_version()[:3]
    except Exception as error:
        return say(f"Z3 can't be imported ({type(error).__name__}: {error}); install z3-solver")
    if own < OLDEST:
        found, needed = (".".join(map(str, numbers)) for numbers in (own, OLDEST))
        return say(f"Z3 {found} is known to give wrong answers; install z3-solver {needed} or later")
    z3.set_param("memory_max_size", _MEGABYTES)
    questions: queue.SimpleQueue[str] = queue.SimpleQueue()
    # Only now: on Windows, loading a library hangs while another thread reads standard input.
    threading.Thread(target=listen, daemon=True).start()
    say(own)
    while True:
        shared = z3.Context()
        for _ in range(_QUESTIONS_PER_CONTEXT):
            script, engine, steps, seconds = json.loads(questions.get())
            answer = _answer(z3, shared, script, engine, min(steps, _EASY_STEPS), min(seconds, 0.05))
            # A fresh context makes a hard question's run repeatable, but costs more than an easy one.
            say(answer if answer[0] != "unknown" else _answer(z3, z3.Context(), script, engine, steps, seconds))


if __name__ == "__main__":
    _serve()
