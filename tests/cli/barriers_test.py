"""jmmvm barriers: placement, redundancy across branches, calls and exceptions, and what remains on x86-64."""

import re

from support import SAMPLES, CliTest

CASES = """
class Shared { static volatile int a, b; }
class Initialised { static volatile int a = 1, b; }
public class Cases {
    volatile int v, w;
    int plain;
    static volatile long s;
    static void callee() {}

    void plainLoadBetween() { v = 1; w = plain; }
    void volatileLoadBetween() { v = 1; w = v; }
    void callBetween() { v = 1; callee(); w = 2; }
    void bothBranches(boolean c) { v = 1; if (c) w = 2; else w = 3; }
    void oneBranch(boolean c) { v = 1; if (c) w = 2; }
    void chosenValue(boolean c) { v = 1; w = c ? 2 : 3; }
    void loop(int n) { for (int i = 0; i < n; i++) v = i; w = 1; }
    void endlessLoop() { while (true) v = 1; }
    void otherMayBeNull(Cases other) { v = 1; other.w = 2; }
    static void otherIsNotNull(Cases other) { other.v = 1; other.w = 2; }
    static void otherIsReplaced(Cases other, Cases next) { other.v = 1; other = next; other.w = 2; }
    static void replacedOnTheStack(Cases other, Cases next) { other.v = (other = next) == null ? 0 : 1; other.w = 2; }
    void divisionByVariable(int n) { v = 1; w = 6 / n; }
    void divisionByConstant(int n) { v = 1; w = n / 6; }
    void element(int[] values) { v = 1; w = values[0]; }
    void lockBetween() { v = 1; synchronized (this) { w = 2; } }
    synchronized void beforeUnlock() { v = 1; }
    void noInitialiser() { s = 1; Shared.a = 1; Shared.b = 2; }
    void initialiser() { s = 1; Initialised.a = 1; Initialised.b = 2; }
    void plainOnly() { plain++; }
}
"""

# For each method, whether each volatile store's StoreLoad remains.
FENCES = {
    "plainLoadBetween": [False, True], "volatileLoadBetween": [True, True], "callBetween": [True, True],
    "bothBranches": [False, True, True], "oneBranch": [True, True], "chosenValue": [False, True],
    "loop": [False, True], "endlessLoop": [True], "otherMayBeNull": [True, True], "otherIsNotNull": [False, True],
    "otherIsReplaced": [True, True], "replacedOnTheStack": [True, True], "divisionByVariable": [True, True],
    "divisionByConstant": [False, True], "element": [True, True], "lockBetween": [True, True],
    "beforeUnlock": [True], "noInitialiser": [False, False, True], "initialiser": [True, False, True], "plainOnly": [],
}


def rows(listing: str) -> list[str]:
    """The accesses, and the barriers that are needed."""
    pattern = r"^ +(?:\d+: +)?((?:volatile|plain|final) (?:load|store)|monitor \w+|(?:Load|Store){2}(?=.* needed: ))"
    return re.findall(pattern, listing, re.MULTILINE)


class BarriersTest(CliTest):
    def sample(self, method: str) -> str:
        return self.jmmvm("barriers", SAMPLES / "VolatileBarriers.java", "--method", method).stdout

    def test_sample(self) -> None:
        listing = self.sample("readAndWrite")
        self.assertEqual(rows(listing), ["volatile load", "LoadLoad", "volatile load", "LoadStore", "plain store",
                                         "StoreStore", "volatile store", "StoreStore", "volatile store", "StoreLoad"])
        self.assert_in_order(listing, "int i = first;", "redundant: no store until the LoadStore after 6",
                             "redundant: no volatile load or lock until the StoreLoad after 28",
                             "10 placed, 5 redundant", "On x86-64: only the StoreLoad after 28, as lock addl",
                             "The interpreter itself fences every volatile store")
        self.assertEqual(rows(self.sample("Point.<init>")), ["final store", "StoreStore"])
        leaving = ["LoadStore", "StoreStore", "monitor exit", "StoreLoad"]
        self.assertEqual(rows(self.sample("VolatileBarriers::increment()V")),
                         ["monitor enter", "LoadLoad", "LoadStore", "plain load", "plain store", *leaving, *leaving])
        mistake = self.jmmvm("barriers", SAMPLES / "VolatileBarriers.java", "--method", "incremnt", status=2)
        self.assertIn("the nearest are increment", mistake.stderr)

    def test_fences_that_remain(self) -> None:
        listing = self.jmmvm("barriers", self.write("Cases.java", CASES)).stdout
        methods = dict(re.findall(r"^== [^\n]*Cases\.(\w+)\((.*?)\n\n", listing, re.MULTILINE | re.DOTALL))
        for name, expected in FENCES.items():
            with self.subTest(name):
                after_stores = re.findall(r"volatile store \S+\n +StoreLoad +(lock addl|-) ", methods[name])
                self.assertEqual([each != "-" for each in after_stores], expected, methods[name])

    def test_class_path_and_missing_classes(self) -> None:
        self.javac("-d", "out", self.write("Job.java", """package app;
            class Base { volatile int inherited; }
            class Gone { volatile int field; }
            class Job extends Base {
                static { System.out.println("initialised"); }
                void work(Gone gone) { inherited = 1; gone.field = 2; inherited = 3; }
            }"""))
        (self.folder / "out/app/Gone.class").unlink()
        done = self.jmmvm("barriers", "-cp", "out", "app.Job", "--method=work")
        self.assert_in_order(done.stdout, "volatile store app.Job.inherited", "lock addl", "cannot be resolved")
        self.assertIn("app.Gone.field cannot be resolved: java.lang.NoClassDefFoundError", done.stderr)
        self.assertNotIn("initialised", self.jmmvm("barriers", "out/app/Job.class").stdout.splitlines())
        self.assertIn("app.Absent was not found", self.jmmvm("barriers", "-cp", "out", "app.Absent", status=1).stderr)

    def test_jdk_class(self) -> None:
        listing = self.jmmvm("barriers", "java.util.concurrent.atomic.AtomicLong", "--method", "set").stdout
        self.assertIn("AtomicLong.set(long)", listing)
        self.assertIn("is native", self.jmmvm("barriers", "Object", "--method", "hashCode").stdout)

    def test_needs_a_class(self) -> None:
        self.assertIn("name a class", self.jmmvm("barriers", status=2).stderr)
