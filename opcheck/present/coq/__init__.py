"""Proofs as files for Coq. Nothing here is trusted: Coq checks all of it."""
