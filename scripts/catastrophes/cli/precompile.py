"""Compile a fit's kernels side by side while Snakemake starts. Its jobs then wait for the cache."""

import logging
from concurrent.futures import ThreadPoolExecutor

from ..inference.native import FILTER, FUTURES

if __name__ == "__main__":
    logging.basicConfig(format="%(message)s", level=logging.INFO)
    with ThreadPoolExecutor() as pool:
        for kernel in FILTER, FUTURES:
            pool.submit(kernel.compile)  # a failure shows when a job tries again
