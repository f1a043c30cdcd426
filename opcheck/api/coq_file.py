"""A record's proofs as a file for Coq, written by a worker so that the time limit holds."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from opcheck.engine import workers
from opcheck.engine.clock import Clock
from opcheck.engine.investigation import justified
from opcheck.errors import InputError, MachineryError
from opcheck.verifier.errors import Unfinished
from opcheck.verifier.partition import Partition
from opcheck.verifier.record import Record


class CoqFile(NamedTuple):
    text: str
    left_out: dict[str, str]  # each property that has no theorem, and why


def check_coq_name(path: Path) -> None:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", path.stem):
        raise InputError(f"Coq wants a file's name to be a letter and then letters, digits or _, not {path.stem!r}")


def coq_file(record: Record | Partition, clock: Clock, only: Collection[str] | None = None) -> CoqFile:
    """Where a proof rests on Z3, reasons are looked for first."""
    task: tuple[Any, ...]
    if isinstance(record, Partition):
        from opcheck.engine.regions import polished

        task = ("region_script", polished(record, clock.part(share=0.4)) if record.rests_on else record)
    else:
        task = ("script", justified(record, clock.part(share=0.4)), only)
    try:
        return CoqFile(*workers.call(*task, clock=clock, module="opcheck.present.coq.script"))
    except Unfinished as reason:
        raise MachineryError(f"the file for Coq could not be written: {reason}") from None
