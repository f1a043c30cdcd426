"""Untrusted search: whatever it proposes, the verifier checks."""
