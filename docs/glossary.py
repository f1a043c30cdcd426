"""Write the laws and the axioms into glossary.md, from the data that opcheck itself uses."""

from pathlib import Path

import opcheck
from opcheck.notation.kind_names import label
from opcheck.notation.write.latex import to_latex
from opcheck.notation.write.sentences import sentence
from opcheck.verifier.kinds import AXIOMS, KINDS
from opcheck.verifier.syntax import read_statement

PAGE = Path(__file__).with_suffix(".md")
MARK = "<!-- docs/glossary.py writes the rest of this page. -->"
_LETTERS = {kind.letter for kind in KINDS.values()} | {"F", "F2"}
_TOPICS = ("Laws of an implication", "Laws of an implication and other operators", "Other laws")


def _typeset(statement: str) -> str:
    parts = sentence(read_statement(statement, _LETTERS))
    text = "".join(part if isinstance(part, str) else f"${to_latex(part)}$" for part in parts)
    return text.replace(r"\left|", r"\lvert ").replace(r"\right|", r"\rvert")  # a bar would end the table's cell


def _topic(law: opcheck.Law) -> str:
    return _TOPICS[0 if law.operators == ("I",) else 1 if "I" in law.operators else 2]


def page() -> str:
    axioms = {name for names in AXIOMS.values() for name in names}
    laws = [law for law in opcheck.laws() if law.name not in axioms and not law.to_dict()["file"]]
    lines = [PAGE.read_text("utf-8").partition(MARK)[0] + MARK]
    for topic in _TOPICS:
        lines += ["", f"## {topic}", "", "| law | name | statement |", "|---|---|---|"]
        chosen = (law for law in laws if _topic(law) == topic)
        lines += [f"| `{law.name}` | {law.description} | {_typeset(law.statement)} |" for law in chosen]
    lines += ["", "## Kinds", "", "An operator is of a kind if it meets these axioms. Each is a law too."]
    for name, kind in KINDS.items():
        lines += ["", f"**{label(name).capitalize()}** (`{name}`)", ""]
        lines += [f"- `{axiom}` {_typeset(statement)}" for axiom, statement in kind.axioms.items()]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
