"""The map of laws, in Python."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from opcheck.api.certificate import Certificate
from opcheck.catalogue.law_map import read_laws
from opcheck.catalogue.options import Options
from opcheck.engine.crew import crew_size
from opcheck.engine.law_map import IMPOSSIBLE, Arrow, Laws, Map, Member, chart
from opcheck.errors import InputError
from opcheck.files import PICTURES, FilePath, output_suffix, write_atomically
from opcheck.present.text.law_map import MapSheet
from opcheck.progress import Progress
from opcheck.results import AlwaysTrue, Result
from opcheck.verifier.printer import show
from opcheck.verifier.term import Term

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SUFFIXES = (".md", ".json", *PICTURES)


class LawMap(Result, AlwaysTrue):
    """Which sets of laws give which others: arrows that are proved, and examples that are confirmed."""

    _MADE_BY = "opcheck.law_map"
    _sheet: MapSheet
    _timeout: float

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """Each question as a dictionary, with `given`, `law`, `verdict`, and its `arrows` or its `example`."""
        for given, law in self._sheet.laws.questions():
            yield {"given": list(given), "law": law, **self._answer(given, law)}

    @property
    def is_decided(self) -> bool:
        """Whether no question is open."""
        return not self._sheet.open_questions()

    @property
    def certificates(self) -> dict[str, Certificate]:
        """The proof of each arrow, and the refutation that found each example, by their names."""
        records = {name: arrow.record for name, arrow in self._sheet.arrows.items()}
        records |= {name: member.record for name, member in self._sheet.members.items()}
        return {name: Certificate._of(_record=record, _timeout=self._timeout) for name, record in records.items()}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        laws = self._sheet.laws
        return {
            "format": 1,
            "any": dict(laws.setting.arbitrary),
            "let": _shown(laws.setting.formulas),
            "assume": list(map(show, laws.setting.assumptions)),
            "laws": _shown(laws.laws),
            "most": laws.most,
            "arrows": {name: self._arrow(arrow) for name, arrow in self._sheet.arrows.items()},
            "examples": {name: self._example(member) for name, member in self._sheet.members.items()},
            "questions": list(self),
        }

    def plot(self, ax: Axes | None = None) -> Figure:
        """The diagram of the arrows. The least of the open questions are dashed."""
        from opcheck.present.plots.law_map import map_figure

        return map_figure(self._sheet, ax)

    def save(self, path: FilePath) -> None:
        """Write Markdown, JSON or the diagram, as the file's suffix says."""
        if (suffix := output_suffix(path, SUFFIXES)) in PICTURES:
            from opcheck.present.plots.figures import save_figure

            save_figure(self.plot(), path)
        else:
            write_atomically(
                path, self._sheet.markdown() if suffix == ".md" else json.dumps(self.to_dict(), indent=2) + "\n"
            )

    def __str__(self) -> str:
        return self._sheet.text()

    def _shortfall(self) -> str:
        return "" if self.is_decided else "this one has open questions: test .is_decided instead"

    def _answer(self, given: Laws, law: str) -> dict[str, Any]:
        if (chain := self._sheet.laws.chain(given, law)) is not None:
            return {"verdict": "proved", "arrows": list(map(self._sheet.name, chain))}
        if (member := self._sheet.laws.counterexample(given, law)) is not None:
            return {"verdict": "refuted", "example": self._sheet.name(member)}
        return {"verdict": "unknown"}

    def _arrow(self, arrow: Arrow) -> dict[str, Any]:
        remarks = {
            "may_be_vacuous": self._sheet.may_be_vacuous(arrow),
            "rests_on": arrow.record.properties["claim"].solver,
        }
        law = None if arrow.law == IMPOSSIBLE else arrow.law
        return {"given": list(arrow.given), "law": law} | {key: value for key, value in remarks.items() if value}

    def _example(self, member: Member) -> dict[str, Any]:
        names = self._sheet.laws.laws
        return {
            "operators": _shown(member.formulas),
            "holds": [name for name in names if name in member.holds],
            "fails": {name: dict(member.fails[name]) for name in names if name in member.fails},
        } | ({"rests_on": member.solver} if member.solver else {})


def law_map(
    kind: str,
    laws: Any = None,
    *,
    most: int = 3,
    let: Mapping[str, Any] | None = None,
    any: Mapping[str, str] | None = None,
    assume: Any = (),
    jobs: int | None = None,
    timeout: float = 30,
    progress: bool | None = None,
) -> LawMap:
    """Decide, for every member of a class, whether each law follows from each set of up to `most` others.

    `kind` is a class, or "NAME=CLASS". `laws` is as for `law_table`. `let` and `any` give further operators, and
    `assume` holds throughout. `timeout` is for each question that has to be searched.
    """
    if isinstance(most, bool) or not isinstance(most, int) or most < 0:
        raise InputError(f"most must be a whole number of at least 0, not {most!r}")
    options, size = Options(timeout=timeout, arbitrary=any, assumptions=assume), crew_size(jobs)
    found = Map(*read_laws(kind, laws, let, options), most)
    if not found.conclusions:
        raise InputError("continuity can only be a premise, so a map needs a law about points too")
    with Progress(progress) as bar:
        chart(found, options.timeout, size, bar.counter("questions", len(found.questions())))
    return LawMap._of(_sheet=MapSheet(found), _timeout=options.timeout)


def _shown(terms: Mapping[str, Term]) -> dict[str, str]:
    return {name: show(term) for name, term in terms.items()}
