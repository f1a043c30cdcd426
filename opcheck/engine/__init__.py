"""Run search and verifier in worker processes, against the clock."""
