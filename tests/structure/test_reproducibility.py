from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np
from threadpoolctl import threadpool_info, threadpool_limits

from oddnodes.structure.reproducibility import best_on_grid, first_best, single_threaded


def test_near_ties_go_to_the_first():
    assert first_best(np.array([0.5, 1, np.nextafter(1, 2)])) == 1
    grid = np.arange(21.0)
    assert [best_on_grid(lambda x, top=top: -abs(x - top), grid) for top in grid] == grid.tolist()


def test_fits_that_overlap_leave_blas_as_they_found_it():
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    started, first_ended = Event(), Event()

    def second():
        with single_threaded():
            started.set()
            first_ended.wait(60)
            return threads()

    with threadpool_limits(2, "blas"), ThreadPoolExecutor() as pool:
        before = threads()
        with single_threaded():
            during = pool.submit(second)
            started.wait(60)
        first_ended.set()
        assert during.result() == {1}
        assert threads() == before != {1}
