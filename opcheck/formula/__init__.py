"""Formulas: terms, their text, their SymPy form and their exact values."""
