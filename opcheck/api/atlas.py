"""The atlas in Python."""

from collections.abc import Mapping
from typing import Any, Literal, overload

from opcheck.api.atlas_members import Member, choose
from opcheck.api.atlas_table import Atlas
from opcheck.api.family_atlas import FamilyAtlas, family_atlas
from opcheck.catalogue.options import Options
from opcheck.engine.atlas_cell import Cell, decide_axioms, decide_cell
from opcheck.engine.clock import Clock
from opcheck.engine.crew import crew_size, in_parallel
from opcheck.engine.journal import Journal, Key
from opcheck.errors import notice
from opcheck.files import FilePath
from opcheck.present.text.atlas import Sheet
from opcheck.present.text.tabular import counted
from opcheck.progress import Progress


@overload
def atlas(
    tnorms: Any = None, implications: Any = None, *, by_family: Literal[False] = False, **options: Any
) -> Atlas: ...
@overload
def atlas(tnorms: Any = None, implications: Any = None, *, by_family: Literal[True], **options: Any) -> FamilyAtlas: ...
def atlas(  # type: ignore[misc]
    tnorms: Any = None,
    implications: Any = None,
    *,
    by_family: bool = False,
    where: Any = (),
    values: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    timeout: float = 30,
    resume: FilePath | None = None,
    progress: bool | None = None,
) -> Atlas | FamilyAtlas:
    """Decide every t-norm against every implication, with a family at its typical value.

    Each side is an operator, a list of them, or None for the whole catalogue. `where` and `values` apply to the
    operators that you name. `timeout` is for each operator and for each pair. An interrupted run goes on where it
    stopped when it is called again; `resume` names a progress file that is kept after the run as well.

    With `by_family`, each pair gets the exact condition under which it is adequate. The sides are then by default the
    minimum, the product and Łukasiewicz's, and the catalogue's families; `resume` is a folder for the certificates.
    """
    options, size = Options(where, values, timeout), crew_size(jobs)
    if by_family:
        return family_atlas(tnorms, implications, options, size, resume, progress)
    sides = choose({"tnorm": tnorms, "implication": implications}, options)
    pairs = {(t.formula, i.formula): (t, i) for t in sides["tnorm"] for i in sides["implication"]}
    journal = Journal(resume)
    cells = {key: journal.cells[key] for key in pairs if key in journal.cells}
    resumed = frozenset(cells)
    if waiting := {key: pair for key, pair in pairs.items() if key not in resumed}:
        try:
            with Progress(progress) as bar:
                cells |= _decide(waiting, len(resumed), options.timeout, size, journal, bar)
        except KeyboardInterrupt:
            kept = counted(len(pairs.keys() & journal.cells), "pair")
            notice(f"stopped after {kept} of {len(pairs)}; run it again to go on")
            raise
    journal.finish(pairs.keys())
    keys = {(t.label, i.label): (t.formula, i.formula) for t in sides["tnorm"] for i in sides["implication"]}
    rows, columns = ({member.label: member.formula for member in side} for side in sides.values())
    by_labels = {labels: cells[key] for labels, key in keys.items()}
    return Atlas._of(_sheet=Sheet(rows, columns, by_labels, sum(key in resumed for key in keys.values())))


def _decide(
    pairs: Mapping[Key, tuple[Member, Member]],
    resumed: int,
    seconds: float,
    size: int,
    journal: Journal,
    bar: Progress,
) -> dict[Key, Cell]:
    members = list(dict.fromkeys(member for pair in pairs.values() for member in pair))
    axioms = in_parallel(
        lambda member, clock: decide_axioms(member.kind, member.term, clock.part(seconds)),
        members,
        size,
        bar.counter("axioms", len(members)),
    )

    def decide(key: Key, clock: Clock) -> Cell:
        tnorm, implication = pairs[key]
        cell = decide_cell(tnorm.term, implication.term, {**axioms[tnorm], **axioms[implication]}, clock, seconds)
        journal.add(key, cell)
        return cell

    return in_parallel(decide, list(pairs), size, bar.counter("pairs", len(pairs), resumed))
