"""Have the verifier replay a saved certificate, in a worker that loads no search code."""

import json
import os
from collections.abc import Callable
from dataclasses import replace

from opcheck.engine import workers
from opcheck.engine.clock import Clock
from opcheck.engine.messages import described
from opcheck.engine.schedule import left_open
from opcheck.errors import InputError, InvalidCertificateError, NotCertifiedError
from opcheck.files import read_text
from opcheck.notation.read.parser import parse, parse_condition
from opcheck.notation.read.tokens import is_latex
from opcheck.verifier.certificate import REGION_FORMAT, Document, from_text, replay
from opcheck.verifier.errors import Rejected, Unfinished, one_line
from opcheck.verifier.findings import Finding
from opcheck.verifier.kinds import KINDS
from opcheck.verifier.partition import Partition
from opcheck.verifier.partition_file import replay_partition
from opcheck.verifier.printer import show
from opcheck.verifier.record import Record
from opcheck.verifier.term import Term


def replay_file(path: str | os.PathLike[str], clock: Clock) -> Record | Partition:
    text = read_text(path)
    try:
        from_text(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: this isn't JSON ({error.msg})") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    except RecursionError:
        raise InputError(f"{path} nests too deeply to be a certificate") from None
    try:
        return workers.call("replayed", text, clock=clock, module=__name__)
    except Rejected as reason:
        raise InvalidCertificateError(f"{path} doesn't hold: {one_line(reason)}") from None
    except Unfinished as reason:
        raise NotCertifiedError(f"the replay didn't finish: {reason}") from None


def replayed(text: str) -> Record | Partition:
    """The record, with messages made afresh from what was confirmed."""
    document = from_text(text)
    if document["format"] == REGION_FORMAT:
        return replay_partition(document)
    record = replay(_respelled(document) if document["format"] == 1 else document)

    def retold(name: str, finding: Finding) -> Finding:
        broken = [f for f in record.problem.foundations(name) if record.properties[f].verdict == "refuted"]
        if broken and finding.verdict == "unknown":
            return left_open(broken[0])
        return described(record.problem.claim(name), finding)

    symmetry = record.symmetry and described(record.with_derived.claim("SYM"), record.symmetry)
    return replace(record, properties={n: retold(n, f) for n, f in record.properties.items()}, symmetry=symmetry)


def _respelled(document: Document) -> Document:
    """Format 1 let the operators and their range be written in any plain notation."""

    def plain(text: str, read: Callable[[str], Term] = parse) -> str:
        return text if is_latex(text) else show(read(text))  # in LaTeX, a parameter e would be a number

    try:
        formulas = {kind: plain(document[kind]) for kind in KINDS if kind in document}
        values = {name: plain(value) for name, value in document["set"].items()}
        where = [plain(c, parse_condition) for c in document["where"]] if isinstance(document["where"], list) else None
    except (InputError, KeyError, TypeError, AttributeError):
        return document  # the verifier says what is wrong
    return {**document, **formulas, "set": values, "where": where}
