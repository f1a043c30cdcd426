"""Look into a proof as a file holds it, where a test can alter it."""

from pathlib import Path

from opcheck.verifier.certificate import from_text, replay


def record_in(path):
    return replay(from_text(Path(path).read_text("utf-8")))


def steps_of(proof):
    """Every step, at any depth."""
    for step in proof:
        yield step
        inner = [step[key] for key in ("proof", "yes", "no", "inside", "end") if key in step]
        for own in step.get("parts", inner):
            yield from steps_of(own)
