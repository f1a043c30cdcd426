"""Propose inverses, residua, limits and tidier formulas for the constructions."""
