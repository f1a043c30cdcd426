"""`opcheck.report`: certify, draw, and write the files."""

import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from opcheck.api.coq_file import check_coq_name, coq_file
from opcheck.api.identification import subject_of
from opcheck.api.plotting import draw, plot, refuted_property, scene_of
from opcheck.api.region import Region
from opcheck.api.section import write_section
from opcheck.api.subject import Subject
from opcheck.catalogue.entry import Operator
from opcheck.catalogue.names import KINDS, name_key
from opcheck.catalogue.options import Options
from opcheck.engine.clock import DEFAULT_TIMEOUT, clock_for
from opcheck.errors import InputError, notice
from opcheck.files import FilePath, check_outputs, guarding_inputs, plain_stem, write_atomically
from opcheck.present.plots.figures import save_figure, styled
from opcheck.present.reports.content import Content, Picture
from opcheck.present.reports.html_report import html_report
from opcheck.present.reports.latex_report import latex_report
from opcheck.present.reports.markdown_report import markdown_report
from opcheck.present.reports.region_content import RegionContent
from opcheck.present.reports.region_report import html_region, latex_region, markdown_region
from opcheck.verifier.record import Record

Writer = Callable[[Any, Any], str]  # takes a content and its pictures
_CAPTIONS = {
    "violations": "Where the pair fails on a grid, and by how much. Stars mark the exact witness.",
    "overview": "Surfaces with their contour maps. A white line is a jump; a blank or a ring has no value.",
    "sections": "Sections in x. At a jump, a dot is the value and a ring is a limit that is not reached.",
    "asymmetry": "The asymmetry of the GMP, G(x, y) - G(y, x).",
}
_FAILURES = "Where the statement fails. A star marks the exact witness."


@guarding_inputs()
def report(
    tnorm: Any = None,
    implication: Any = None,
    *,
    claim: Any = None,
    let: Mapping[str, Any] | None = None,
    any: Mapping[str, str] | None = None,
    assume: Any = (),
    output: FilePath,
    where: Any = (),
    values: Mapping[str, Any] | None = None,
    plots: bool = True,
    all_steps: bool = False,
    timeout: float = DEFAULT_TIMEOUT,
    full: bool = False,
    progress: bool | None = None,
) -> list[Path]:
    """Write the formulas, verdicts, witnesses, proofs and plots of a pair, and return the files written.

    In place of the pair goes a Certificate, an Operator, a kind and an operator, or `claim`, as for `prove`.
    A Region gives a proposition with its two directions.
    `output` ends in .html, .md, .tex or .v. The HTML file holds everything; the next two get their plots as files
    beside them, named after the report. A .v file has the proofs alone, for Coq; a notice names what it leaves out.
    A pair's routine axioms get a line each, unless `all_steps` is set.

    With `full`, one operator or family gets the section of a paper, and beside it a folder of certificates and one
    file for Coq. The timeout is then for each question, and a run that is interrupted goes on when it is repeated.
    """
    path = report_path(output)
    if full:
        if path.suffix == ".v":
            raise InputError("with full (--full), the output is .html, .md or .tex; the file for Coq comes beside it")
        is_kind = isinstance(tnorm, str) and name_key(tnorm) in KINDS and implication is not None
        if (
            claim is not None
            or let
            or any
            or assume
            or not (is_kind or (isinstance(tnorm, Operator) and not implication))
        ):
            raise InputError('a full report (--full) is of a kind and one operator, as in "implication mine"')
        operands, options = (tnorm, implication) if is_kind else (tnorm.kind, tnorm), Options(where, values, timeout)
        given = subject_of(*operands, options)
        return write_section(given, path, plain_stem(path.stem), plots, all_steps, options.timeout, progress)
    subject = Subject.of(
        tnorm, implication, Options(where, values, timeout, arbitrary=any, assumptions=assume), claim, let
    )
    if subject.result is not None and values:
        what = type(subject.result).__name__
        raise InputError(f"a report covers all that its {what} does; to fix a value, decide it again with that")
    region = subject.result if isinstance(subject.result, Region) else None
    evidence = region._short_partition if region is not None else subject.certificate()._short_record
    if path.suffix == ".v":
        text, left_out = coq_file(evidence, clock_for(timeout))
        write_atomically(path, text)
        for name, why in left_out.items():
            notice(f"{name} is left out of {path.name}, as {why}")
        return [path]
    if isinstance(evidence, Record):
        content, pictures = Content(evidence, all_steps), list(_pictures(evidence)) if plots else []
        return _written(path, content, pictures, html_report, markdown_report, latex_report)
    pictures = _region_pictures(subject) if plots else []
    return _written(path, RegionContent(evidence, all_steps), pictures, html_region, markdown_region, latex_region)


def _written(
    path: Path, content: Any, pictures: list[Picture], html: Writer, markdown: Writer, latex: Writer
) -> list[Path]:
    with_side_files = {".md": (markdown, "png"), ".tex": (latex, "pdf")}
    if path.suffix.lower() not in with_side_files:
        write_atomically(path, html(content, pictures))
        return [path]
    write, suffix = with_side_files[path.suffix.lower()]
    files = [path.with_name(f"{plain_stem(path.stem)}-{picture.name}.{suffix}") for picture in pictures]
    check_outputs(path, *files)
    write_atomically(path, write(content, [(f.name, p.caption) for f, p in zip(files, pictures, strict=True)]))
    for file, picture in zip(files, pictures, strict=True):
        save_figure(picture.figure, file, 150 if suffix == "png" else 300)
    return [path, *files]


def report_path(output: Any) -> Path:
    suffix = Path(output).suffix if isinstance(output, str | os.PathLike) else ""
    if suffix != ".v" and suffix.lower() not in (".html", ".htm", ".md", ".tex"):
        raise InputError(f"the output file must end in .html, .md, .tex or .v, not {str(output)!r}")
    if suffix == ".v":
        check_coq_name(Path(output))
    check_outputs(output)
    return Path(output)


def _pictures(record: Record) -> Iterator[Picture]:
    try:
        scene = replace(scene_of(record), with_formulas=bool(record.problem.arbitrary)).with_member({})
    except InputError as error:
        notice(f"the report has no plots: {error}")
        return
    problem = scene.problem
    wanted = {
        "violations": any(map(scene.witness, ("TC", "MTC")))
        if problem.is_pair
        else record.verdict == "refuted" and bool(problem.claim(refuted_property(scene)).variables),
        "overview": not all(map(scene.is_unary, scene.formulas)),
        "sections": not problem.statements or any(map(scene.is_unary, list(scene.formulas)[-1:])),
        "asymmetry": record.symmetry is not None and record.symmetry.verdict == "refuted",
    }
    for kind in filter(wanted.get, wanted):
        with styled():
            figure = draw(scene, kind)
        yield Picture(kind, _FAILURES if kind == "violations" and not problem.is_pair else _CAPTIONS[kind], figure)


def _region_pictures(subject: Subject) -> list[Picture]:
    problem = subject.problem
    if len(problem.parameters) > 2 or (len(problem.parameters) == 1 and not (problem.is_pair or problem.statements)):
        return []
    try:
        figure = plot(subject.result, timeout=subject.options.timeout)
    except InputError as error:
        notice(f"the report has no plots: {error}")
        return []
    return [Picture("region", "The range, shaded by what is proved of each value.", figure)]
