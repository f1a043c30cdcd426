"""Results for people: terminal text, proofs in words, plots and reports."""
