"""Search for proofs of claims about arbitrary operators and inverses, and for their counterexamples."""
