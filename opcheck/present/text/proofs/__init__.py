"""Checked proofs as direct arguments, for print.

A proof refutes the denial of its claim. It is retold without that denial: the verifier says which steps hold
regardless, and the first one that doesn't is turned round. Each comparison that is printed is one that the
verifier's own `Case` entails at that place, or that a checked step has just established.
"""
