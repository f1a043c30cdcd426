"""The map of laws, as text and as Markdown. Arrows are A1, A2, ..., and examples E1, E2, ..."""

import textwrap
from dataclasses import dataclass

from opcheck.engine.law_map import IMPOSSIBLE, Arrow, Laws, Map, Member
from opcheck.notation.write.sentences import as_text, sentence
from opcheck.present.text.tabular import flush_left, printable
from opcheck.verifier.printer import show

_LEGEND = (
    "An arrow is proved, and ✓ follows from the arrows. An example has the row's laws and lacks the column's. "
    "? is open. A set in which one law follows from the rest has no row."
)


@dataclass(frozen=True)
class MapSheet:
    laws: Map

    @property
    def arrows(self) -> dict[str, Arrow]:
        return {f"A{number}": arrow for number, arrow in enumerate(self.laws.arrows, 1)}

    @property
    def members(self) -> dict[str, Member]:
        return {f"E{number}": member for number, member in enumerate(self.laws.members, 1)}

    def name(self, item: Arrow | Member) -> str:
        return next(name for name, each in (*self.arrows.items(), *self.members.items()) if each is item)

    def rows(self) -> list[Laws]:
        """The sets in which no law follows from the rest."""

        def is_redundant(given: Laws, law: str) -> bool:
            return self.laws.chain(tuple(name for name in given if name != law), law) is not None

        return [given for given in self.laws.sets() if not any(is_redundant(given, law) for law in given)]

    def open_questions(self) -> list[tuple[Laws, str]]:
        """Those that are open for no smaller set."""
        found = [question for question in self.laws.questions() if self.laws.is_open(*question)]
        return [(given, law) for given, law in found if not any(b == law and set(a) < set(given) for a, b in found)]

    def premises(self, given: Laws) -> str:
        return " + ".join(given) or "no law"

    def may_be_vacuous(self, arrow: Arrow) -> bool:
        is_met = arrow.record.specimen or self.laws.counterexample(arrow.given, IMPOSSIBLE)
        return arrow.law != IMPOSSIBLE and not is_met

    def text(self, ascii_marks: bool = False) -> str:
        blocks = [flush_left(self._table()), *(flush_left(each) for each in self._lists() if each)]
        return "\n\n".join([*blocks, textwrap.fill(self._legend(), 100)]).replace("✓", "yes" if ascii_marks else "✓")

    def markdown(self) -> str:
        header, *rows = self._table()
        lines = (f"| {' | '.join(line)} |" for line in (header, ["---", *[":-:"] * (len(header) - 1)], *rows))
        lists = ("\n".join(f"- {name} `{text}`" for name, text in each) for each in self._lists() if each)
        return "\n\n".join(["\n".join(lines), *lists, self._legend()]) + "\n"

    def _table(self) -> list[list[str]]:
        columns = self.laws.conclusions
        rows = ([self.premises(given), *(self._entry(given, law) for law in columns)] for given in self.rows())
        return [["given", *columns], *rows]

    def _entry(self, given: Laws, law: str) -> str:
        if law in given:
            return "-"
        if (chain := self.laws.chain(given, law)) is not None:
            return self.name(chain[0]) if len(chain) == 1 and chain[0].given == given else "✓"
        member = self.laws.counterexample(given, law)
        return "?" if member is None else self.name(member)

    def _lists(self) -> list[list[tuple[str, str]]]:
        setting = self.laws.setting
        arrows = [(name, self._arrow(arrow)) for name, arrow in self.arrows.items()]
        arrows += [("?", f"{self.premises(given)} => {law}") for given, law in self.open_questions()]
        members = [(name, self._formulas(member)) for name, member in self.members.items()]
        key = [
            *(("any", f"{kind} {name}") for name, kind in setting.arbitrary.items()),
            *(("with", f"{name} = {show(formula)}") for name, formula in setting.formulas.items()),
            *(("assume", as_text(sentence(law))) for law in setting.assumptions),
            *((printable(name), as_text(sentence(law))) for name, law in self.laws.laws.items()),
        ]
        return [arrows, members, key]

    def _arrow(self, arrow: Arrow) -> str:
        if arrow.law == IMPOSSIBLE:
            return f"{self.premises(arrow.given)} is impossible"
        warning = ", which may be vacuous: no example was found" * self.may_be_vacuous(arrow)
        return f"{self.premises(arrow.given)} => {arrow.law}{warning}"

    def _formulas(self, member: Member) -> str:
        formulas = ", ".join(f"{name} = {show(formula)}" for name, formula in member.formulas.items())
        own = ", ".join(name for name in self.laws.laws if name in member.holds)
        return formulas + f" has {own}" * bool(own)

    def _legend(self) -> str:
        premises = [name for name in self.laws.laws if name not in self.laws.conclusions]
        solvers = {name: arrow.record.properties["claim"].solver for name, arrow in self.arrows.items()}
        solvers |= {name: member.solver for name, member in self.members.items()}
        reliant = [name for name, solver in solvers.items() if solver]
        text = _LEGEND + f" Only ever a premise: {', '.join(premises)}." * bool(premises)
        return text + f" Resting on {max(solvers.values(), default='')}: {', '.join(reliant)}." * bool(reliant)
