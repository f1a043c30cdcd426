"""Run search and kernel in a worker process, against the clock."""
