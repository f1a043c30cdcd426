"""What the kinds of operator are called in a sentence."""

_LABELS = {"tnorm": "t-norm", "tconorm": "t-conorm", "gmp": "GMP", "quasicopula": "quasi-copula"}
_LABELS |= {"overlap": "overlap function", "grouping": "grouping function"}


def label(kind: str) -> str:
    return _LABELS.get(kind, kind)


def with_article(kind: str) -> str:
    return f"{'an' if kind[0] in 'aeio' else 'a'} {label(kind)}"
