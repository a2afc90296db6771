"""The memory a call needs, for the tests and the benchmarks."""

import tracemalloc


def with_peak(work):
    """What `work()` returns, and the most bytes it held at once."""
    tracemalloc.start()
    try:
        return work(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
