"""What the benchmarks share. It imports nothing large, which would count in a measured peak."""

import os
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path


def public_file(name):
    return Path(os.environ["TRUSTWELL_REFERENCE"], "cases", f"{name}.toml")


def in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()
