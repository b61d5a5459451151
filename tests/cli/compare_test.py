"""`jmmvm stress --compare`, where it does not matter what the hardware happens to do."""

import json
from typing import Any

from support import SAMPLES, CliTest, main_class

LIMITS = ["--time-limit=100", "--timeout=100"]


class CompareTest(CliTest):
    def written(self) -> Any:
        return json.loads((self.folder / "out.json").read_text())

    def test_program_with_a_failure_that_x86_never_shows(self) -> None:
        done = self.jmmvm("stress", "--compare", "--max-executions=2", *LIMITS, "--json=out.json",
                          SAMPLES / "DoubleCheckedLocking.java")
        self.assertRegex(done.stdout, r"status +sc +tso +weak +jmm\n")
        self.assertRegex(done.stdout, r"port = 8080 +2 +100.00% +1 +1 +ok +yes +yes +yes +yes\n")
        self.assertRegex(done.stdout, r"port = 0 +0 +0.00% +0 +0 +exception java.lang.AssertionError +- +- +yes +yes\n")
        self.assert_in_order(done.stdout, "A model allows a failure that this CPU did not show", "Passed: 2 runs")
        outcomes = self.written()["outcomes"]
        self.assertEqual([(each["count"], each["failed"], each["models"]["tso"]) for each in outcomes],
                         [(2, False, True), (0, False, False)])

    def test_termination_test(self) -> None:
        done = self.jmmvm("stress", "--compare", "-Xint", "--max-executions=3", *LIMITS, "--test=Plain",
                          SAMPLES / "jcstress" / "StopFlag.java")
        self.assertRegex(done.stdout, r"STALE +0 +0.00% +interesting +- +- +- +yes ")
        self.assertRegex(done.stdout, r"TERMINATED +3 +100.00% +acceptable +yes +yes +yes +yes ")

    def test_outcome_beyond_tso_fails_the_run(self) -> None:
        # The models' clock is virtual, so they cannot agree with the hardware about the time.
        source = self.write("Now.java", main_class("Now", "System.out.println(System.currentTimeMillis());"))
        done = self.jmmvm("stress", "--compare", "--max-executions=1", *LIMITS, "--json=out.json", source, status=1)
        self.assertRegex(done.stdout, r" 1 +100.00% +1 +0 +ok +- +BUG +- +- *\n")
        self.assert_in_order(done.stdout, "BUG IN JMMVM", "FAILED: 1 of 1 run")
        self.assertEqual([each["count"] for each in self.written()["outcomes"] if each["beyond_tso"]], [1])

    def test_compiled_outcomes_are_held_against_jmm(self) -> None:
        source = self.write("Now.java", main_class("Now", "System.out.println(System.currentTimeMillis());"))
        done = self.jmmvm("stress", "--compare", "-Xcomp", "--max-executions=1", *LIMITS, "--json=out.json", source,
                          status=1)
        self.assertRegex(done.stdout, r" 1 +100.00% +ok +- +- +- +BUG *\n")
        self.assertEqual([(each["beyond_tso"], each["beyond_jmm"]) for each in self.written()["outcomes"]
                          if each["count"]], [(False, True)])

    def test_models_get_the_same_input_and_statuses(self) -> None:
        source = self.write("Echo.java", main_class("Echo", "System.out.println(System.in.read()); System.exit(4);"))
        done = self.jmmvm("stress", "--compare", "--max-executions=1", *LIMITS, source, stdin="A", status=1)
        self.assertRegex(done.stdout, r"jmm\n  65 +1 +100.00% +1 +0 +exit 4 +yes +yes +yes +yes\n\n")
