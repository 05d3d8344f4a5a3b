"""Compile a fit's kernels side by side while Snakemake starts. Its jobs then wait for the cache."""

import logging
from concurrent.futures import ThreadPoolExecutor

from ..inference.native import KERNELS

if __name__ == "__main__":
    logging.basicConfig(format="%(message)s", level=logging.INFO)
    with ThreadPoolExecutor() as pool:
        for name in ("filtering", "futures"):
            pool.submit(KERNELS.machine_code, name)  # a failure shows when a job tries again
