"""`opcheck.report(..., full=True)`: the section of a paper, with its figures, its certificates and one file for Coq."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from opcheck.api.coq_file import coq_file
from opcheck.api.plotting import draw
from opcheck.catalogue.entry import Operator
from opcheck.catalogue.typical import typical_values
from opcheck.engine import investigation, regions
from opcheck.engine.clock import FOREVER, Clock
from opcheck.engine.decisions import Decider, Evidence
from opcheck.engine.kept import Kept, certificate_text, is_settled
from opcheck.errors import InputError, MachineryError, NotCertifiedError, notice
from opcheck.files import check_outputs, write_atomically
from opcheck.notation.read.inputs import read_values
from opcheck.present.coq.script import merged
from opcheck.present.plots.figures import save_figure, styled
from opcheck.present.plots.scene import Scene
from opcheck.present.reports.appendix import told_of
from opcheck.present.reports.blocks import Figure, as_html, as_latex, as_markdown
from opcheck.present.reports.content import Picture
from opcheck.present.reports.section import Companions, section
from opcheck.present.text.explain import Section
from opcheck.present.text.identification import solvers
from opcheck.progress import Progress
from opcheck.recognition.dossier import dossier
from opcheck.recognition.survey import Team
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record

_FORMATS = {".tex": (as_latex, "pdf"), ".md": (as_markdown, "png"), ".html": (as_html, ""), ".htm": (as_html, "")}
_CAPTIONS = {
    "overview": "The surface of {} and its contours{}. A white line is a jump.",
    "sections": "Sections of {} in x{}. At a jump, a dot is the value and a ring is a limit.",
}


class _Finished(NamedTuple):
    evidence: Evidence
    told: list[Section]
    coq: str
    is_whole_in_coq: bool


def write_section(
    given: tuple[Problem, Operator | None],
    path: Path,
    stem: str,
    plots: bool,
    all_steps: bool,
    timeout: float,
    progress: bool | None,
) -> list[Path]:
    """The other files are named after `stem`. The timeout is for each question."""
    (problem, entry), (write, suffix) = given, _FORMATS[path.suffix.lower()]
    folder, script = path.with_name(f"{stem}-certificates"), path.with_name(f"{_coq_name(stem)}.v")
    pictures = {kind: path.with_name(f"{stem}-{kind}.{suffix}") for kind in _CAPTIONS if plots}
    check_outputs(path, script, *(pictures.values() if suffix else ()))
    kept = Kept(folder / "unfinished")
    with Progress(progress) as bar:
        team = Team(Decider(Clock(FOREVER), memory=kept), lambda: timeout, bar)
        try:
            found = dossier(problem, entry, team)
        except (InputError, NotCertifiedError):  # a refusal leaves nothing behind
            kept.clear()
            with suppress(OSError):
                folder.rmdir()
            raise
        tasks = {name: partial(_finished, each, kept, all_steps) for name, each in found.evidence.items()}
        done: dict[str, _Finished] = team.run("Writing the proofs", tasks)
    certificates = {folder / f"{name}.json": each.evidence for name, each in done.items()}
    check_outputs(*certificates)
    for file, evidence in certificates.items():
        write_atomically(file, certificate_text(evidence))
    write_atomically(script, merged({name: each.coq for name, each in done.items() if each.coq}))
    drawn = _pictures(found.survey.subject, entry) if plots else ()
    figures = [Figure(each, pictures[each.name].name) for each in drawn]
    for figure in figures if suffix else ():
        save_figure(figure.picture.figure, pictures[figure.picture.name], 150 if suffix == "png" else 300)
    gaps = [name for name, each in done.items() if not each.is_whole_in_coq]
    files = Companions(folder.name, script.name, gaps, solvers(certificates.values()))
    told = {id(each): done[name].told for name, each in found.evidence.items()}
    blocks = section(entry.name or "" if entry else "", found, told, figures, files, all_steps)
    write_atomically(path, write(blocks, {*problem.parameters, *problem.values}))
    kept.clear()
    if not found.is_decided:
        notice(f"some questions stay open, and {path.name} lists them; a longer --timeout may settle more")
    return [path, *(pictures[each.picture.name] for each in figures if suffix), script, folder]


def _coq_name(stem: str) -> str:
    return re.sub(r"^(?![A-Za-z])", "section_", stem.replace("-", "_"))


def _finished(evidence: Evidence, kept: Kept, all_steps: bool, decider: Decider) -> _Finished:
    """With its proofs shortened, told in words, and given to Coq."""
    clock, problem = decider.clock, evidence.problem
    if (short := kept.recall(problem, "short", clock)) is None:
        if isinstance(evidence, Record):
            short = investigation.polished(evidence, clock.part(share=1 / 2))
        else:
            short = evidence._replace(partition=regions.polished(evidence.partition, clock.part(share=1 / 2)))
        kept.keep(problem, "short", short)
    checked = short if isinstance(short, Record) else short.partition
    findings = short.properties if isinstance(short, Record) else {}
    settled = [name for name, finding in findings.items() if finding.verdict == checked.verdict]
    try:
        text, left_out = coq_file(checked, clock, settled) if is_settled(short) else ("", {"": "it is open"})
    except MachineryError as reason:
        text, left_out = "", {"": str(reason)}
    return _Finished(short, told_of(short, all_steps), text, not left_out)


def _pictures(subject: Problem, entry: Operator | None) -> Iterator[Picture]:
    member = typical_values(subject.parameters, subject.range, read_values(entry.typical) if entry else {})
    scene, (kind,) = Scene(subject, None, member, with_formulas=False), subject.kinds
    values = ", for " * bool(member) + " and ".join(f"{name} = {value}" for name, value in member.items())
    for name in [*_CAPTIONS][scene.is_unary(kind) :] if len(member) == len(subject.parameters) else ():
        with styled():
            figure = draw(scene, name)
        yield Picture(name, _CAPTIONS[name].format(subject.symbol(kind), values), figure)
