"""The verdicts of the models on the samples, each of which is the answer that the sample's header gives."""

import json

from support import SAMPLES, CliTest

VISIBILITY = SAMPLES / "VisibilityTest.java"


class VisibilityVariantsTest(CliTest):
    def test_an_edge_ends_the_loop(self) -> None:
        for variant in ["volatile", "shared-lock", "println"]:
            with self.subTest(variant):
                done = self.jmmvm("--memory=jmm", VISIBILITY, variant)
                self.assert_in_order(done.stdout, "threadB clears the flag", "threadA saw false")
                self.assertEqual(done.stderr, "")

    def test_nothing_else_has_to(self) -> None:
        for variant in ["plain", "other-lock", "sleep", "yield", "busy-wait", "boxed", "println-alone"]:
            with self.subTest(variant):
                done = self.jmmvm("--memory=jmm", VISIBILITY, variant, status=1)
                self.assertNotIn("saw false", done.stdout)
                self.assert_in_order(done.stderr, "threadA is stuck at line", "`VisibilityTest.flag` = true",
                                     "threadB wrote false", "no happens-before edge", "volatile")


class OutcomesTest(CliTest):
    def outputs(self, sample: str, *arguments: str, option: str = "--memory=jmm", status: int = 0) -> set[str]:
        self.jmmvm("explore", option, "--json=found.json", SAMPLES / f"{sample}.java", *arguments, status=status)
        found = json.loads((self.folder / "found.json").read_text())
        self.assertTrue(found["complete"])
        return {outcome["stdout"].strip() for outcome in found["outcomes"]}

    def test_message_passing(self) -> None:
        in_order = {"flag = 0, data = 0", "flag = 0, data = 42", "flag = 1, data = 42"}
        self.assertEqual(self.outputs("MessagePassing"), in_order | {"flag = 1, data = 0"})
        self.assertEqual(self.outputs("MessagePassing", "both"), in_order)

    def test_double_checked_locking(self) -> None:
        for model in ["--memory=weak", "--memory=jmm"]:
            self.assertEqual(self.outputs("DoubleCheckedLocking", option=model, status=1), {"port = 0", "port = 8080"})
        self.assertEqual(self.outputs("DoubleCheckedLocking", "volatile"), {"port = 8080"})
        self.assertEqual(self.outputs("DoubleCheckedLocking", option="--memory=tso"), {"port = 8080"})

    def test_final_fields(self) -> None:
        frozen = {"not there yet", "final x = 1, plain y = 0", "final x = 1, plain y = 2"}
        self.assertEqual(self.outputs("FinalFields"), frozen)
        self.assertEqual(self.outputs("FinalFields", "escape"),
                         frozen | {"final x = 0, plain y = 0", "final x = 0, plain y = 2"})

    def test_torn_longs(self) -> None:
        whole = {"high half 0, low half 0", "high half 11111111, low half 22222222"}
        self.assertEqual(self.outputs("TornLongs", option="--tear-longs"),
                         whole | {"high half 0, low half 22222222", "high half 11111111, low half 0"})
        self.assertEqual(self.outputs("TornLongs", "volatile", option="--tear-longs"), whole)
        self.assertEqual(self.outputs("TornLongs"), whole)

    def test_reentrant_lock(self) -> None:
        sample = SAMPLES / "ReentrantLockOrdering.java"
        self.assertEqual(self.jmmvm("--memory=jmm", "--races", sample).stdout, "data = 42\n")
        self.assertEqual(self.jmmvm("--memory=jmm", "--races", sample, "two-locks", status=66).stdout, "data = 0\n")
