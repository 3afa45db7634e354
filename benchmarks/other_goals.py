"""Time the extensions, the lists and the widths, on one thread."""

import time

import sage_gdelta
from sage_gdelta import geometry

CALLS = [
    "addable_columns(basis)",
    "largest_extension(basis, threads=1)",
    "maximal_matrices(13, 3, threads=1)",
    "maximal_matrices(4, 4, 'any', threads=1)",
    "[P for d in range(1, 8) for P in symmetric_polytopes(d, 3, threads=1)]",
    "[P for d in range(1, 3) for P in symmetric_polytopes(d, 4, threads=1)]",
    "symmetric_polytopes(8, 3, threads=1)",
    "symmetric_polytopes(3, 4, threads=1)",
    "gv(35, 2, threads=1)",
    "gv(15, 3, threads=1)",
    "gv(10, 4, threads=1)",
    "w(100, 2, threads=1)",
    "w(40, 3, threads=1)",
    "wv(100, 2, threads=1)",
    "wv(40, 3, threads=1)",
]


def timed(call):
    names = {name: getattr(sage_gdelta, name) for name in sage_gdelta.__all__}
    names.update(vars(geometry), basis=[[1, 0, 7], [0, 1, 18], [0, 0, 61]])
    start = time.perf_counter()
    answer = eval(call, names)
    seconds = time.perf_counter() - start
    if isinstance(answer, list):
        return len(answer), seconds
    return answer.ncols() if hasattr(answer, "ncols") else answer, seconds


def main():
    geometry.wv(3, 2)
    for call in CALLS:
        answer, seconds = timed(call)
        print(f"{call:<72} {answer:>6} {seconds:8.3f} s", flush=True)


if __name__ == "__main__":
    main()
