"""Results as text: summaries, tables and proofs in words."""
