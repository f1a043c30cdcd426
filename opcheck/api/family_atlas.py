"""The atlas by family: for each pair of families, exactly when it is adequate."""

import contextlib
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any

from opcheck.api.region import Region, kept_region
from opcheck.catalogue.entry import Operator
from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.options import Options, selection
from opcheck.catalogue.resolve import as_operator, combine
from opcheck.engine.clock import Clock
from opcheck.engine.crew import in_parallel
from opcheck.engine.regions import MOST_PARAMETERS
from opcheck.errors import InputError, notice
from opcheck.files import FilePath, make_folder, output_suffix, plain_stem, write_atomically
from opcheck.notation.kind_names import label
from opcheck.notation.read.inputs import about, parameters_of
from opcheck.present.text.family_atlas import FamilySheet
from opcheck.present.text.tabular import counted
from opcheck.progress import Progress
from opcheck.results import AlwaysTrue, Result
from opcheck.verifier.problems import Problem

_TNORMS = ("minimum", "product", "lukasiewicz")
_PROGRESS = ".opcheck-families"
_TEXTS = {".md": FamilySheet.markdown, ".csv": FamilySheet.csv}
SUFFIXES = (*_TEXTS, ".json")
Key = tuple[str, str]  # the labels of a t-norm and an implication


class FamilyAtlas(Result, AlwaysTrue):
    """A table of exact conditions, each with its proof."""

    _MADE_BY = "opcheck.atlas"
    _regions: dict[Key, Region]

    @property
    def regions(self) -> Mapping[Key, Region]:
        """By the labels of the t-norm and the implication."""
        return MappingProxyType(self._regions)

    @property
    def is_decided(self) -> bool:
        """Whether no value of any pair is left open."""
        return all(region.verdict == "proved" for region in self._regions.values())

    def __len__(self) -> int:
        return len(self._regions)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """Each pair as a dictionary: tnorm, implication, and the `to_dict()` of its region."""
        for (tnorm, implication), region in self._regions.items():
            yield {"tnorm": tnorm, "implication": implication, "region": region.to_dict()}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {"format": 1, "pairs": list(self)}

    def save(self, path: FilePath) -> None:
        """Write Markdown, CSV or JSON, as the file's suffix says."""
        write = _TEXTS.get(output_suffix(path, SUFFIXES))
        write_atomically(path, write(self._sheet) if write else json.dumps(self.to_dict(), indent=2) + "\n")

    @property
    def _sheet(self) -> FamilySheet:
        return FamilySheet({key: region._division.partition for key, region in self._regions.items()})

    def __str__(self) -> str:
        return self._sheet.text()

    def _shortfall(self) -> str:
        short = sum(bool(region._shortfall()) for region in self._regions.values())
        return f"{short} of these pairs aren't adequate throughout: test each of .regions instead" * bool(short)

    def _repr_html_(self) -> str:
        return self._sheet.html()


def file_name(key: Key) -> str:
    return f"{plain_stem('-'.join(key))}.json"


def family_atlas(
    tnorms: Any, implications: Any, options: Options, size: int, resume: FilePath | None, progress: bool | None
) -> FamilyAtlas:
    problems, folder = _problems(tnorms, implications, options), Path(_PROGRESS if resume is None else resume)
    make_folder(folder)
    finished: list[Region] = []

    def decide(key: Key, clock: Clock) -> Region:
        with about(" with ".join(key)):
            region = kept_region(problems[key], options, None, folder / file_name(key), clock.part(options.timeout))
        finished.append(region)
        return region

    try:
        with Progress(progress) as bar:
            regions = in_parallel(decide, list(problems), size, bar.counter("pairs", len(problems)))
    except KeyboardInterrupt:
        notice(f"stopped after {counted(len(finished), 'pair')} of {len(problems)}; run it again to go on")
        raise
    if replayed := sum(region._from_file for region in finished):
        notice(f"replayed {counted(replayed, 'certificate')} from {folder}")
    table = FamilyAtlas._of(_regions=regions)
    if resume is None and table.is_decided:
        with contextlib.suppress(OSError):  # the folder stays if it holds another run's files
            for key in problems:
                (folder / file_name(key)).unlink()
            folder.rmdir()
    return table


def families() -> list[Operator]:
    """The catalogue's implications that have a range to divide."""
    members = (each for each in Catalogue().of_kind("implication") if not each._arbitrary)
    return [each for each in members if 0 < len(each.parameters) <= MOST_PARAMETERS]


def _problems(tnorms: Any, implications: Any, options: Options) -> dict[Key, Problem]:
    """The range and the values go to each pair that has the parameter."""
    conditions, fixed, scope = options.setting()
    given = {
        "tnorm": _TNORMS if tnorms is None else tnorms,
        "implication": families() if implications is None else implications,
    }
    sides: list[dict[str, Operator]] = []
    for kind, operands in given.items():
        sides.append({})
        for operator in (as_operator(kind, each, scope) for each in selection(f"{kind}s", operands, label(kind))):
            is_taken = sides[-1].get(operator.name or "", operator) != operator
            sides[-1][operator.name if operator.name and not is_taken else operator.formula] = operator
    known = {name for side in sides for operator in side.values() for name in operator.parameters}
    if stray := sorted(parameters_of(*conditions).union(fixed) - known):
        raise InputError(f"{stray[0]} has a value or a range, but is no parameter of an operator that you chose")
    problems = {}
    for second, implication in sides[1].items():
        for first, tnorm in sides[0].items():
            own = {*tnorm.parameters, *implication.parameters}
            where = tuple(condition for condition in conditions if condition.variables <= own)
            with about(f"{first} with {second}"):
                values = {name: value for name, value in fixed.items() if name in own}
                problem = combine({"tnorm": tnorm, "implication": implication}, where, values)
                if not 0 < len(problem.parameters) <= MOST_PARAMETERS:
                    raise InputError(
                        f"an atlas by family needs 1 to {MOST_PARAMETERS} free parameters in each pair, "
                        f"and this one has {len(problem.parameters)}"
                    )
            problems[first, second] = problem
    return problems
