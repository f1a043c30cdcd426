"""Prove or refute properties of fuzzy operators. The public API is in docs/api.md."""

from importlib import import_module
from typing import Any

# Each name is imported on first use, so that `import opcheck` stays quick.
_HOMES = {
    "opcheck.errors": ("OpcheckError", "InputError", "NotCertifiedError", "InvalidCertificateError", "OpcheckNotice"),
    "opcheck.api.deciding": ("certify", "check", "derive", "prove", "region", "verify"),
    "opcheck.api.certificate": ("Certificate",),
    "opcheck.results": ("Finding",),
    "opcheck.api.region": ("Region",),
    "opcheck.numeric.pair": ("Pair",),
    "opcheck.numeric.single": ("ExportedOperator",),
    "opcheck.catalogue.api": (
        "Operator",
        "operator",
        "operators",
        "register",
        "Law",
        "laws",
        "register_law",
        "register_class",
    ),
    "opcheck.api.atlas": ("atlas",),
    "opcheck.api.atlas_table": ("Atlas",),
    "opcheck.api.family_atlas": ("FamilyAtlas",),
    "opcheck.api.law_table": ("law_table", "LawTable"),
    "opcheck.api.law_map": ("law_map", "LawMap"),
    "opcheck.api.identification": ("identify", "Identification"),
    "opcheck.api.claims_file": ("check_claims", "CheckedClaims"),
    "opcheck.api.plotting": ("plot",),
    "opcheck.api.reporting": ("report",),
    "opcheck.api.rule_plot": ("plot_rule",),
    "opcheck.api.table_plots": ("plot_coverage", "plot_partitions", "plot_similarity"),
    "opcheck.api.mining": ("mine", "measure", "compare"),
    "opcheck.api.ruleset": ("RuleSet",),
}
_MODULES = ("construct", "testing")
__all__ = [name for names in _HOMES.values() for name in names]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    if name in _MODULES:
        return import_module(f"opcheck.{name}")
    raise AttributeError(f"module 'opcheck' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_MODULES])
