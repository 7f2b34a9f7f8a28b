"""francis inside programs that limit threads, fork, unload it or use OpenMP."""

import os
import subprocess
import tempfile
import unittest

CORES = len(os.sched_getaffinity(0))
needs_two_cores = unittest.skipIf(CORES < 2, "one core")


def threads_in(*arguments, **variables):
    environment = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
    command = [os.environ["FRANCIS_HOSTS"], *map(str, arguments)]
    return int(subprocess.check_output(command, env=environment | variables, timeout=60))


class Hosts(unittest.TestCase):
    def test_a_limit_on_threads(self):
        for limit in 1, 2, 3, 5:
            self.assertIn(threads_in("limited", limit), range(1, limit + 1))

    @needs_two_cores
    def test_a_fork_during_the_first_solve(self):
        with tempfile.TemporaryDirectory() as folder:
            self.assertEqual(threads_in("forking", f"{folder}/pipe"), 2)

    def test_no_static_has_a_guard_for_a_child_to_hang_on(self):
        imported = subprocess.check_output(["nm", "-Du", os.environ["FRANCIS_DROP_IN"]], text=True)
        self.assertIn("pthread", imported)
        self.assertNotIn("__cxa_guard_acquire", imported)

    def test_unloading(self):
        subprocess.run(
            [os.environ["FRANCIS_UNLOADING"], os.environ["FRANCIS_DROP_IN"]], check=True, timeout=60
        )

    @needs_two_cores
    def test_omp_num_threads(self):
        for value, expected in ("1", 1), ("1,4", 1), ("2", 2), ("many", threads_in("plain", 0)):
            self.assertEqual(threads_in("plain", 0, OMP_NUM_THREADS=value), expected)
        self.assertEqual(threads_in("plain", 2, OMP_NUM_THREADS="1"), 2)
        self.assertEqual(threads_in("plain", 0, OMP_NUM_THREADS="1", FRANCIS_NUM_THREADS="2"), 2)

    @needs_two_cores
    def test_openmp_binding_costs_no_threads(self):
        self.assertEqual(threads_in("plain", 2, OMP_PROC_BIND="true"), 2)
        self.assertEqual(threads_in("placing", 0, OMP_PROC_BIND="true"), 2)

    @needs_two_cores
    def test_each_call_follows_the_affinity_mask_of_its_moment(self):
        for threads in 0, 2:
            self.assertEqual(threads_in("widened", threads), 12)
            self.assertEqual(threads_in("kept", threads), 1212)
        self.assertEqual(threads_in("widened_in_c", 0), 12)
        self.assertEqual(threads_in("later_limit", 0), 1)

    @needs_two_cores
    def test_limits_on_blas_are_for_the_drop_in_alone(self):
        self.assertEqual(threads_in("plain", 0, OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1"), 2)

    @needs_two_cores
    def test_calls_from_a_parallel_region(self):
        self.assertEqual(threads_in("parallel", 0), 1)
        self.assertEqual(threads_in("parallel", 0, OMP_NUM_THREADS="2"), 1)
        self.assertEqual(threads_in("parallel", 2), 2)


if __name__ == "__main__":
    unittest.main()
