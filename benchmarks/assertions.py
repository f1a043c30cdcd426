"""Time one assertion on code, in a fresh process: start-up, imports and the operator's certification included.

python benchmarks/assertions.py
"""

import resource
import subprocess
import sys
import time

START = "import numpy as np; from opcheck.testing import *; "
GOGUEN = "lambda x, y: np.where(x <= y, 1, y/x)"
ASSERTIONS = {
    "product": "assert_implements(np.multiply, 'tnorm', 'product')",
    "Goguen, float32": f"assert_implements({GOGUEN}, 'implication', 'goguen', dtype='float32')",
    "nilpotent minimum": "assert_implements(lambda x, y: np.minimum(x, y)*(x + y > 1), 'tnorm', 'nilpotent_minimum')",
    "Frank 2": "assert_implements(lambda x, y: np.log2(1 + (2**x - 1)*(2**y - 1)), 'tnorm', 'frank:2')",
    "product of three": "assert_implements(lambda x, y, z: x*y*z, 'tnorm', 'product', arity=3)",
    "MTC": f"assert_satisfies('MTC', let={{'T': np.multiply, 'I': {GOGUEN}}})",
    "a t-conorm's axioms": "assert_satisfies('tconorm', let={'S': np.maximum})",
}


def main():
    print("| assertion | seconds, best of 3 | CPU seconds |\n|---|--:|--:|")
    for name, assertion in ASSERTIONS.items():
        runs = []
        for _ in range(3):
            start, used = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            subprocess.run([sys.executable, "-c", START + assertion], check=True)
            runs.append((time.perf_counter() - start, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used))
        print(f"| {name} | {min(runs)[0]:.2f} | {min(runs)[1]:.2f} |", flush=True)


if __name__ == "__main__":
    main()
