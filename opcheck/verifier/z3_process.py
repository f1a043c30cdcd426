"""Z3 in a process of its own, since it can ignore its time limit and must then be killed.

Run as a script, this file is that process. It ends as soon as its parent does.
"""

import json
import os
import queue
import subprocess
import sys
import threading
from typing import Any

_MEGABYTES = 700
_child: subprocess.Popen[str] | None = None
_lock = threading.Lock()


def start() -> subprocess.Popen[str]:
    global _child
    if _child is None or _child.poll() is not None:
        pipe = subprocess.PIPE
        _child = subprocess.Popen([sys.executable, "-P", __file__], stdin=pipe, stdout=pipe, text=True)
    return _child


def stop() -> None:
    global _child
    child, _child = _child, None
    if child is not None:
        child.kill()
        child.communicate()


def solve(script: str, engine: str, steps: int, seconds: float) -> tuple[str, dict[str, str]]:
    """`steps` is Z3's repeatable measure of work; `seconds` is the backstop."""
    with _lock:
        child = start()
        alarm = threading.Timer(1.5 * seconds + 1, child.kill)
        alarm.start()
        answer = None
        try:
            print(json.dumps([script, engine, steps, seconds]), file=child.stdin, flush=True)
            answer = json.loads(child.stdout.readline() if child.stdout else "")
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
    questions: queue.SimpleQueue[str] = queue.SimpleQueue()

    def listen() -> None:
        for line in sys.stdin:
            questions.put(line)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    import z3

    z3.set_param("memory_max_size", _MEGABYTES)
    while True:
        context = z3.Context()  # a fresh one makes each run repeatable; it is built while the parent works
        print(json.dumps(_answer(z3, context, *json.loads(questions.get()))), flush=True)


if __name__ == "__main__":
    _serve()
