"""Letters and punctuation beyond ASCII, as the macros of LaTeX's text mode."""

import unicodedata

_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c", "`'^~=u.\"rHv", strict=True))
_BELOW = {"\u0323": "d", "\u0326": "textcommabelow", "\u0327": "c", "\u0328": "k", "\u0331": "b"}
_MACROS = "L l O o AE ae OE oe ss i DJ dj DH dh TH th NG ng"
_LETTERS = dict(zip("ŁłØøÆæŒœßıĐđÐðÞþŊŋ", _MACROS.split(), strict=True))
_PUNCTUATION = {
    "–": "--", "—": "---", "‐": "-", "‑": "-", "‘": "`", "’": "'", "“": "``", "”": "''", "\u00a0": "~",
    "…": r"\dots{}", "§": r"\S{}", "†": r"\dag{}",
}  # fmt: skip
NEEDS_T1 = (r"\k{", r"{\DJ}", r"{\dj}", r"{\DH}", r"{\dh}", r"{\TH}", r"{\th}", r"{\NG}", r"{\ng}")


def in_text_mode(character: str) -> str | None:
    """None for a character of another script."""
    if character in _PUNCTUATION:
        return _PUNCTUATION[character]
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base not in _LETTERS and not (base.isascii() and base.isalpha()):
        return None
    text = rf"{{\{_LETTERS[base]}}}" if base in _LETTERS else base
    for mark in marks:
        if mark not in _ACCENTS and mark not in _BELOW:
            return None
        letter = rf"\{text}" if text in ("i", "j") and mark in _ACCENTS else text
        text = rf"\{_ACCENTS.get(mark) or _BELOW[mark]}{{{letter}}}"
    return text
