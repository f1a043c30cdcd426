"""Which pairs the miner takes."""

from collections.abc import Mapping
from typing import Any

from opcheck.api.certificate import Certificate
from opcheck.errors import InputError, NotCertifiedError, notice
from opcheck.notation.kind_names import label
from opcheck.numeric.pair import Pair
from opcheck.numeric.single import ExportedOperator
from opcheck.results import CERTIFIED
from opcheck.tables.arguments import option


def certified(pair: Any) -> Pair:
    """The pair, if `Certificate.export` made it."""
    if type(pair) is ExportedOperator:
        raise InputError(f"one {label(pair.kind)} is no pair; pair must come from opcheck.certify(...).export()")
    if type(pair) is not Pair:
        raise InputError(f"pair must come from opcheck.certify(...).export(), and this is a {type(pair).__name__}")
    if pair.verdict not in CERTIFIED:
        raise NotCertifiedError(f"the pair is {pair.verdict}: it fails {' and '.join(pair._failed)}", pair.verdict)
    if pair.verdict == "sampled":
        formulas = pair.formulas
        notice(f"the pair ({formulas['tnorm']}, {formulas['implication']}) is sampled on a grid, not proved adequate")
    return pair


def for_study(given: Any, include_inadequate: bool) -> Pair:
    """A certified pair or certificate, or on request one that fails nothing but TC or MTC."""
    if type(given) is Certificate:
        given = exported(given, include_inadequate)
    if include_inadequate and type(given) is Pair and given.verdict == "refuted":
        return given
    return certified(given)


def exported(
    certificate: Certificate, include_inadequate: bool | None, values: Mapping[str, str] | None = None
) -> Pair:
    """A certificate's pair. `include_inadequate` is False where the option exists and is off, else None."""
    if include_inadequate and certificate.verdict == "refuted":
        return certificate._study_pair(**values or {})
    try:
        return certificate._export(values or {}, tolerated=())
    except NotCertifiedError as error:
        failed = {name for name, finding in certificate.properties.items() if finding.verdict == "refuted"}
        if include_inadequate is None or not failed or failed - {"TC", "MTC"}:
            raise
        hint = f"To study the pair all the same, set {option('include_inadequate')}."
        raise NotCertifiedError(f"{error}\n{hint}", error.verdict) from None
