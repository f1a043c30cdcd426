"""`python -m opcheck.verifier FILE...` replays certificates in this process, with nothing else of opcheck loaded."""

import os
import sys
from pathlib import Path

from opcheck.verifier.certificate import REGION_FORMAT, from_text, replay
from opcheck.verifier.errors import Rejected, Unavailable, Unfinished, one_line
from opcheck.verifier.partition import Partition
from opcheck.verifier.partition_file import replay_partition


def _replayed(path: str) -> tuple[int, str]:
    try:
        document = from_text(Path(path).read_text(encoding="utf-8-sig"))
        record = replay_partition(document) if document["format"] == REGION_FORMAT else replay(document)
    except Rejected as reason:
        return 1, f"doesn't hold: {reason}"
    except (OSError, ValueError, RecursionError) as error:
        return 2, f"can't be read: {error}"
    except (Unavailable, Unfinished) as reason:
        return 3, f"the replay didn't finish: {reason}"
    if record.verdict not in ("proved", "refuted"):
        return 3, record.verdict
    solvers = {"it": record.rests_on} if isinstance(record.rests_on, str) else record.rests_on
    trusted = "".join(f"; {name} rests on {solver}" for name, solver in solvers.items() if solver)
    verdict = record.upshot if isinstance(record, Partition) else record.verdict
    return 0, f"{verdict}, and the replay confirms it{trusted}"


if __name__ == "__main__":
    sys.setrecursionlimit(10_000)
    statuses = set() if sys.argv[1:] else {2}
    for name in sys.argv[1:]:
        status, words = _replayed(name)
        statuses.add(status)
        try:
            print(f"{name}: {one_line(words)}", flush=True)
        except OSError:  # left to Python, this would end with the status of a false certificate
            os._exit(2)
    sys.exit(min(statuses - {0}, default=0))
