"""`python -m opcheck.verifier FILE...` replays certificates in this process, with nothing else of opcheck loaded."""

import sys
from pathlib import Path

from opcheck.verifier.certificate import from_text, replay
from opcheck.verifier.errors import Rejected, Unavailable, Unfinished


def _replayed(path: str) -> tuple[int, str]:
    try:
        verdict = replay(from_text(Path(path).read_text(encoding="utf-8-sig"))).verdict
    except Rejected as reason:
        return 1, f"doesn't hold: {reason}"
    except (OSError, ValueError, RecursionError) as error:
        return 2, f"can't be read: {error}"
    except (Unavailable, Unfinished) as reason:
        return 3, f"the replay didn't finish: {reason}"
    return (0, f"{verdict}, and the replay confirms it") if verdict in ("proved", "refuted") else (3, verdict)


if __name__ == "__main__":
    sys.setrecursionlimit(10_000)
    statuses = set() if sys.argv[1:] else {2}
    for name in sys.argv[1:]:
        status, words = _replayed(name)
        statuses.add(status)
        print(f"{name}: {words}")
    sys.exit(min(statuses - {0}, default=0))
