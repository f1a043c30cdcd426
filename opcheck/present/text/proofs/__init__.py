"""Checked proofs as direct arguments, for print.

A proof refutes the denial of its claim. It is retold without that denial: the verifier says which steps hold
regardless, and the first one that doesn't is turned round. The result is an `Argument`, whose relations are
terms. `argument.lines_of` is the only way from there to a page, and it checks each of them at sample points.
"""
