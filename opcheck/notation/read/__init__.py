"""What people type, in plain text, LaTeX or SymPy, as terms."""
