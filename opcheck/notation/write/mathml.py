"""Boxes as MathML Core, which browsers typeset with no script and no download."""

from html import escape

from opcheck.notation.write.boxes import Box, contains

_TAGS = {"row": "mrow", "fraction": "mfrac", "power": "msup", "subscript": "msub", "root": "msqrt"}
_TIGHT = 'lspace="0" rspace="0"'


def to_mathml(box: Box, display: bool = False) -> str:
    return f"""<math{' displaystyle="true"' * display}>{_markup(box)}</math>"""


def _markup(box: Box) -> str:
    text, parts = escape(box.text), [_markup(part) for part in box.parts]
    match box.kind:
        case "number":
            return f"<mn>{text}</mn>"
        case "name" | "function":
            return f"<mi>{text}</mi>"
        case "upright":
            return f'<mi mathvariant="normal">{text}</mi>'
        case "words":
            return f"<mtext>{text.replace(' ', '&#160;')}</mtext>"
        case "operator":
            return f'<mo form="infix">{text}</mo>'
        case "mark":
            return "<mo>,</mo>" if text == "," else f'<mo {_TIGHT} stretchy="false">{text}</mo>'
        case "fence":
            grows = str(contains(box, "fraction", "cases")).lower()
            left, right = (f'<mo {_TIGHT} stretchy="{grows}">{end}</mo>' for end in box.text)
            return f"<mrow>{left}{parts[0]}{right}</mrow>"
        case "cases":
            cells = [f'<mtd columnalign="left" style="text-align: -webkit-left">{part}</mtd>' for part in parts]
            lines = "".join(f"<mtr>{value}{guard}</mtr>" for value, guard in zip(cells[::2], cells[1::2], strict=True))
            return f'<mrow><mo stretchy="true">{{</mo><mtable displaystyle="true">{lines}</mtable></mrow>'
        case "fraction" if all(part.kind == "number" for part in box.parts):
            return f'<mfrac displaystyle="false">{"".join(parts)}</mfrac>'
        case "power" if box.parts[0].kind == "subscript":
            return f"<msubsup>{''.join(map(_markup, box.parts[0].parts))}{parts[1]}</msubsup>"
        case "row":
            for index in range(1, len(parts)):
                if _is_call(box.parts[index]) and box.parts[index - 1].kind not in ("operator", "mark", "words"):
                    parts[index] = f'<mspace width="0.17em"></mspace>{parts[index]}'
    return f"<{_TAGS[box.kind]}>{''.join(parts)}</{_TAGS[box.kind]}>"


def _is_call(box: Box) -> bool:
    return box.kind == "function" or (box.kind in ("row", "subscript") and _is_call(box.parts[0]))
