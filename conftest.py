import os

import pytest

# Two test workers and their kernels share the cores; more BLAS threads only contend.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def _figures_off_screen():
    from matplotlib import pyplot as plt

    plt.switch_backend("agg")
    yield
    plt.close("all")
