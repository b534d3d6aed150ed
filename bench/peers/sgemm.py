"""Times OpenBLAS, through NumPy, on the shapes that come as JSON on standard input."""
import ctypes
import json
import sys
import time

import numpy as np
from numpy.typing import NDArray

REPEATS = 200


def matrix(rows: int, columns: int, transposed: bool = False) -> NDArray[np.float32]:
    """Returns a matrix that starts on a cache line, as ours do."""
    room = np.full(rows * columns + 16, 0.5, np.float32)
    values = room[-room.ctypes.data % 64 // 4:][:rows * columns]
    return values.reshape(columns, rows).T if transposed else values.reshape(rows, columns)


def library() -> str:
    with open("/proc/self/maps") as maps:
        paths = [line.split()[-1] for line in maps if "openblas" in line]
    if not paths:
        sys.exit("this NumPy does not use OpenBLAS")
    blas = ctypes.CDLL(paths[0])
    # NumPy's wheels carry an OpenBLAS of their own, whose functions are renamed.
    config = getattr(blas, "scipy_openblas_get_config64_", None) or blas.openblas_get_config
    config.restype = ctypes.c_char_p
    return str(config().decode())


def main() -> None:
    each = []
    for s in json.load(sys.stdin):
        a, b, c = matrix(s["M"], s["K"], s["TransA"]), matrix(s["K"], s["N"], s["TransB"]), matrix(s["M"], s["N"])
        np.matmul(a, b, out=c)
        start = time.perf_counter()
        for _ in range(REPEATS):
            np.matmul(a, b, out=c)
        each.append((time.perf_counter() - start) / REPEATS)
    json.dump({"Seconds": sum(each), "Each": each, "About": f"NumPy ran on `{library()}`."}, sys.stdout)


if __name__ == "__main__":
    main()
