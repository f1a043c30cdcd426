"""A text file's bytes, in whatever encoding it was saved, as UTF-8."""

import codecs
import re

from opcheck.errors import InputError, notice
from opcheck.tables.arguments import option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [*(f"cp125{digit}" for digit in "2013456"), "gb18030", "cp932", "cp949", "big5"]
_WIDER = {"shift_jis": "cp932", "euc_kr": "cp949", "gb2312": "gb18030", "gbk": "gb18030"}
_ACCENT = "[À-ÏÑ-ÖØ-Üß-ïñ-öø-ü°µ£€²ºª¿¡«»‘’“”–—\xa0]"
_WESTERN = re.compile(rf"{_ACCENT}|(?=.*[A-Za-z\d])(?!.*[^ -~]{{3}})(?:[ -~]|{_ACCENT})*")
# Chinese characters in Korean, half-width kana in Japanese, and characters for private use
_RARE = {"cp949": "[\u4e00-\u9fff\uf900-\ufaff\ufffd]", "cp932": "[\ue000-\uf8ff\uff61-\uff9f\ufffd]"}
FORMATS = "CSV, TSV, ARFF, KEEL, xlsx and Parquet"
_SAMPLE = 2**20


def as_utf8(data: bytes, encoding: str | None, name: str) -> bytes:
    """The text with "\\n" line ends, and without a byte-order mark or the NULs of fixed-width exports."""
    encoding = encoding or _marked(data)
    if encoding or not data.isascii():
        data = _decode(data, encoding, name).removeprefix("\ufeff").encode(errors="replace")
    if re.search(rb"[\x01-\x08]", data[:1024]):
        raise InputError(f"{name} isn't a table that opcheck reads; it reads {FORMATS}")
    return data.replace(b"\0", b"").replace(b"\r\n", b"\n").replace(b"\r", b"\n").removesuffix(b"\x1a")


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:1024:2].count(0), data[1:1024:2].count(0)
    if max(even, odd) > len(data[:1024]) / 4 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode(data: bytes, encoding: str | None, name: str) -> str:
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"{option('encoding')} must name a text encoding, such as cp1252, not {encoding!r}") from None
    except UnicodeDecodeError as error:
        if not encoding and not _mostly_utf8(data[:_SAMPLE]) and (text := _guess(data, name)):
            return text
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}, line {line}: byte {data[error.start]:#x} isn't {encoding or 'UTF-8'} text; "
            f"save the file as UTF-8, or name its encoding with {option('encoding')}"
        ) from None


def _mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    broken = text.count("\ufffd")
    return len(re.findall(r"[^\x00-\x7f]", text)) - broken > 2 * broken


def _guess(data: bytes, name: str) -> str | None:
    """No code page says what it is, so the notice shows a word as it was read."""
    words = list(dict.fromkeys(re.findall(rb"(?<![^,;\t\r\n])[^,;\t\r\n\x80-\xff]*[\x80-\xff][^,;\t\r\n]*", data)))
    guesses = _code_pages(words[:2000])
    for encoding in (*guesses, "cp1252"):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        shown = {page: repr(words[0].decode(page, "replace")[:40]) for page in (encoding, *guesses[:3])}
        others = "".join(f"; {page} gives {word}" for page, word in shown.items() if word != shown[encoding])
        notice(
            f"{name} isn't UTF-8 and is read as {encoding}. "
            f"If {shown[encoding]} looks wrong, set {option('encoding')}{others}"
        )
        return text
    return None


def _code_pages(words: list[bytes]) -> list[str]:
    """The likeliest first. A few words are too little for statistics, so readings with rare letters go last."""
    import chardet

    sample = b" ".join(words)
    found = chardet.detect_all(sample, ignore_threshold=True, include_encodings=_CODE_PAGES)
    pages = [
        _WIDER.get(name, name)
        for guess in found
        if guess["encoding"]
        for name in [codecs.lookup(guess["encoding"]).name]
    ]
    if all(map(_WESTERN.fullmatch, (word.decode("cp1252", "replace") for word in words))):
        pages.insert(0, "cp1252")
    return sorted(
        dict.fromkeys(pages),
        key=lambda page: bool(re.search(_RARE.get(page, "\ufffd"), sample.decode(page, "replace"))),
    )
