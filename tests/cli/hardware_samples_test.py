"""The samples that show what two cores do to each other.

What must never happen is always checked. What should happen needs threads that really overlap, so its absence fails a
test only if the run's CPU time shows that they did.
"""

import resource
import time

from support import ENGINES, SAMPLES, CliTest

PARALLEL_CORES = 1.5


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class HardwareSamplesTest(CliTest):
    def run_sample(self, *arguments: str) -> tuple[str, float]:
        """Returns the output, and how many cores the run kept busy on average."""
        cpu, wall = children_cpu_seconds(), time.monotonic()
        output = self.jmmvm(*arguments).stdout
        return output, (children_cpu_seconds() - cpu) / (time.monotonic() - wall)

    def assert_shown(self, shown: bool, cores: float, output: str) -> None:
        if not shown and cores < PARALLEL_CORES:
            self.skipTest(f"the run had {cores:.1f} cores")
        self.assertTrue(shown, output)

    def test_only_plain_fields_reorder(self) -> None:
        sample = str(SAMPLES / "ReorderTest.java")
        for engine in ENGINES:
            with self.subTest(engine):
                self.assertRegex(self.jmmvm(engine, sample, "volatile", "300000").stdout, r"^no reordering in [1-9]")
                output, cores = self.run_sample(engine, sample)
                self.assert_shown("x = 0, y = 0" in output, cores, output)

    def test_only_the_volatile_counter_loses_updates(self) -> None:
        for engine in ENGINES:
            with self.subTest(engine):
                output, cores = self.run_sample(engine, str(SAMPLES / "LostUpdates.java"))
                volatile, *others = output.splitlines()
                self.assertEqual(others, ["synchronized:  200000 of 200000, lost 0",
                                          "AtomicInteger: 200000 of 200000, lost 0"])
                self.assertRegex(volatile, r"^volatile: +\d+ of 200000, lost \d+$")
                self.assert_shown(not volatile.endswith("lost 0"), cores, output)
