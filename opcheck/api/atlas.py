"""The atlas in Python."""

import os
import warnings
from collections.abc import Callable, Mapping
from typing import Any

from opcheck.api.atlas_members import Member, choose
from opcheck.api.atlas_table import Atlas
from opcheck.engine.atlas_cell import Cell, decide_axioms, decide_cell
from opcheck.engine.crew import Crew
from opcheck.engine.journal import Journal, Key
from opcheck.engine.worker import Clock, Worker
from opcheck.errors import InputError, OpcheckNotice
from opcheck.present.text.tabular import counted
from opcheck.progress import Progress

__all__ = ["Atlas", "atlas"]

_MOST_DEFAULT_JOBS = 8  # each job is two processes, so memory runs out before cores do


def atlas(
    tnorms: Any = None,
    implications: Any = None,
    *,
    where: Any = (),
    values: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    timeout: float = 30,
    resume: str | os.PathLike[str] | None = None,
    progress: bool | None = None,
) -> Atlas:
    """Decide every t-norm against every implication, with a family at its typical value.

    Each side is an operator, a list of them, or None for the whole catalogue. `where` and `values` apply to the
    operators that you name. `timeout` is for each operator and for each pair. An interrupted run goes on where it
    stopped when it is called again; `resume` names a progress file that is kept after the run as well.
    """
    seconds, size = Clock(timeout).seconds, _crew_size(jobs)
    sides = choose({"tnorm": tnorms, "implication": implications}, where, values)
    pairs = {(t.formula, i.formula): (t, i) for t in sides["tnorm"] for i in sides["implication"]}
    journal = Journal(resume)
    cells = {key: journal.cells[key] for key in pairs if key in journal.cells}
    resumed = frozenset(cells)
    if waiting := {key: pair for key, pair in pairs.items() if key not in resumed}:
        try:
            with Progress(progress) as bar, Crew(min(size, len(waiting))) as crew:
                cells |= _decide(waiting, len(resumed), seconds, crew, journal, bar)
        except KeyboardInterrupt:
            kept = counted(len(pairs.keys() & journal.cells), "pair")
            warnings.warn(f"stopped after {kept} of {len(pairs)}; run it again to go on", OpcheckNotice, stacklevel=2)
            raise
    journal.finish(pairs.keys())
    return Atlas._of(sides["tnorm"], sides["implication"], cells, resumed)


def _crew_size(jobs: object) -> int:
    if jobs is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return min(cores or 1, _MOST_DEFAULT_JOBS)
    if isinstance(jobs, bool) or not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"jobs must be a whole number of at least 1, not {jobs!r}")
    return jobs


def _decide(
    pairs: Mapping[Key, tuple[Member, Member]],
    resumed: int,
    seconds: float,
    crew: Crew,
    journal: Journal,
    bar: Progress,
) -> dict[Key, Cell]:
    members = list(dict.fromkeys(member for pair in pairs.values() for member in pair))
    axioms = crew.map(
        lambda member, worker: decide_axioms(member, worker, seconds),
        members,
        _reporter(bar, "axioms", 0, len(members)),
    )

    def decide(key: Key, worker: Worker) -> Cell:
        tnorm, implication = pairs[key]
        cell = decide_cell(tnorm.term, implication.term, {**axioms[tnorm], **axioms[implication]}, worker, seconds)
        journal.add(key, cell)
        return cell

    return crew.map(decide, list(pairs), _reporter(bar, "pairs", resumed, len(pairs)))


def _reporter(bar: Progress, what: str, earlier: int, to_do: int) -> Callable[[int], None]:
    def report(done: int) -> None:
        bar.begin(f"{what} {earlier + done}/{earlier + to_do}")
        bar.batch_ends_at(1)
        bar.part(0, 1)((earlier + done) / (earlier + to_do))

    return report
