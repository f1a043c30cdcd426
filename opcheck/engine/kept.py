"""A folder of certificates from which an interrupted run goes on. Each is replayed before it is used."""

import hashlib
import json
import re
from contextlib import suppress
from pathlib import Path

from opcheck.engine import replay, workers
from opcheck.engine.clock import Clock
from opcheck.engine.division import Division, division_of
from opcheck.files import make_folder, write_atomically
from opcheck.verifier.certificate import problem_document, to_document, to_text
from opcheck.verifier.errors import Rejected, Unfinished
from opcheck.verifier.partition import Partition
from opcheck.verifier.partition_file import partition_document
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record

Evidence = Record | Division


def certificate_text(evidence: Evidence) -> str:
    if isinstance(evidence, Record):
        return to_text(to_document(evidence, proofs=True))
    return to_text(partition_document(evidence.partition))


def is_settled(evidence: Evidence) -> bool:
    return (evidence if isinstance(evidence, Record) else evidence.partition).verdict in ("proved", "refuted")


class Kept:
    def __init__(self, folder: Path) -> None:
        make_folder(folder)
        self.folder = folder

    def _path(self, problem: Problem, stage: str) -> Path:
        key = json.dumps([stage, problem_document(problem)])
        return self.folder / f"{hashlib.sha256(key.encode()).hexdigest()[:24]}.json"

    def recall(self, problem: Problem, stage: str, clock: Clock) -> Evidence | None:
        """None if there is no such file, or if it doesn't hold."""
        with suppress(OSError, ValueError, Rejected, Unfinished):
            text = self._path(problem, stage).read_text(encoding="utf-8")
            found = workers.call("replayed", text, clock=clock, module=replay.__name__)
            if problem_document(found.problem) == problem_document(problem):
                return division_of(found) if isinstance(found, Partition) else found
        return None

    def keep(self, problem: Problem, stage: str, evidence: Evidence) -> None:
        """What is still open is left out, so the next run tries it again."""
        if is_settled(evidence):
            write_atomically(self._path(problem, stage), certificate_text(evidence))

    def clear(self) -> None:
        with suppress(OSError):
            for path in (path for path in self.folder.iterdir() if re.fullmatch(r"[0-9a-f]{24}\.json", path.name)):
                path.unlink()
            self.folder.rmdir()
