"""The long loops of the kernels that poll for signals, in a thread that gets none."""

import subprocess
import sys

import pytest

ENDLESS_CALLS = {
    "hermite_classes": "count_hermite_classes(200, 6)",
    "minors": "scan(random.choices(range(-2, 3), k=12 * 90), 12, 1, None, False, 3600)",
    "stored_hypergraph": "maximum_hyperclique(400, random.sample(PAIRS, 72000), 2)",
}


@pytest.mark.parametrize("seconds", [0, 0.5])
@pytest.mark.parametrize("module", ENDLESS_CALLS)
def test_python_exits_cleanly_while_another_thread_computes(module, seconds):
    code = f"""
import itertools, random, threading, time
from sage_gdelta._kernel.{module} import *
random.seed(1)
PAIRS = list(itertools.combinations(range(400), 2))

class SlowExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)

thread = threading.Thread(target=lambda: {ENDLESS_CALLS[module]}, daemon=True)
started = time.process_time()
thread.start()
while thread.is_alive() and time.process_time() < started + {seconds}:
    time.sleep(0.01)
assert thread.is_alive()
time.slow_exit = SlowExit()
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
