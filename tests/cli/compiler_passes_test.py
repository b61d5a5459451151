"""What each pass of the compiler does to a small method's graph, as -XX:PrintIR shows it, and that it has a switch."""

import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from support import JDK, CliTest

PASSES = """
public class Passes {
    static final class Point {
        int x, y;
        Object tag;
        Point(int x, int y) { this.x = x; this.y = y; }
        Point(Object tag) { this.tag = tag; }
    }
    static class Late {
        static int value;
        static { for (int i = 0; i < 1000; i++) invariantsOfLateClass(30); }
    }

    static Object published;
    final Object lock = new Object();
    int count;
    volatile int first, second;

    static int twice(int x) { return x + x; }
    static int inlining(int x) { return twice(x) + 1; }
    static int cleanup(int x, int y) { int unused = x * y; return x; }
    int loads(int x) { count = x; return count; }
    int loadsAfterAcquire() { return count + first + count; }
    int loadsOfAlias(Passes other, int x) { count = x; other.count = 1; return count; }
    static int values(int x, int y) { return (x ^ y) * (x ^ y); }
    static int valuesOfChecks(int[] a, int i) { return a[i]++ + a[i]; }
    static int escapes(int x, int y) { Point p = new Point(x, y); synchronized (p) { return p.x - p.y; } }
    static int escapesToField(int x) { Point p = new Point(x, x); published = p; synchronized (p) { return p.x; } }
    int invariants(int n) { int sum = 0; for (int i = 0; i < n; i++) sum += i ^ count; return sum; }
    int invariantsVolatile(int n) { int sum = 0; for (int i = 0; i < n; i++) sum += first ^ count; return sum; }
    static int invariantsOfLateClass(int n) {
        int sum = 0;
        for (int i = 0; i < n; i++) if (i > 10) sum += Late.value;
        return sum;
    }
    static int ranges(int[] a, int n) { int sum = 0; for (int i = 0; i < n; i++) sum += a[i + 1]; return sum; }
    static int polls(int[] a) { int sum = 0; for (int i = 0; i < a.length; i++) sum += a[i]; return sum; }
    static int pollsOfLongLoop(long n) { int sum = 0; while (n-- > 0) sum ^= sum * 3 + 1; return sum; }
    static void vectors(int[] a) { for (int i = 0; i < a.length; i++) a[i] += 3; }
    static long vectorsOfSum(int[] a) { long sum = 0; for (int x : a) sum += x; return sum; }
    static int selects(int x, int y) { return x < y ? x : y; }
    static int strength(int x) { return x / 10; }
    void unrolling(int n) { for (int i = 0; i < n; i++) synchronized (this) { count += i; } }
    void coarsening() { synchronized (this) { count++; } synchronized (this) { count--; } }
    void coarseningOfField() { synchronized (lock) { count++; } synchronized (lock) { count--; } }
    void coarseningOverVolatile() { synchronized (this) { count++; } first = 1; synchronized (this) { count--; } }
    void barriers(int x) { first = x; second = x; }
    void barriersBeforeLoad(int x) { first = x; second = first; }
    static Point cards(Object tag) { return new Point(tag); }
    static void cardsOfOldObject(Point point, Object tag) { point.tag = tag; }

    public static void main(String[] args) {
        Passes p = new Passes();
        int[] a = new int[40];
        Late.value = 1;
        for (int i = 0; i < 1000; i++) {
            inlining(i); cleanup(i, i); p.loads(i); p.loadsAfterAcquire(); p.loadsOfAlias(p, i); values(i, 3);
            valuesOfChecks(a, 3); escapes(i, 2); escapesToField(i); p.invariants(30); p.invariantsVolatile(30);
            ranges(a, 30); polls(a); pollsOfLongLoop(30); selects(i & 7, 4); strength(i);
            p.coarsening(); p.coarseningOverVolatile(); p.barriers(i); p.barriersBeforeLoad(i);
            cardsOfOldObject(cards(p), p); vectors(a); p.unrolling(50); vectorsOfSum(a);
            p.coarseningOfField();
        }
    }
}
"""

MONITOR_ENTER = r"monitor_enter"
BARRIER = r"store_load_barrier"
NO_CARD_MARK = r"store v\d+\.tag .*\(no card mark\)"


def in_loop(operation: str) -> str:
    """Blocks are printed in order, so what is behind a loop's header is not in front of the loop."""
    return rf"(?s): loop\n.*?{operation}"


@dataclass(frozen=True)
class Change:
    """The pass changes how often the pattern is found in the method's graph."""
    pass_name: str
    method: str
    pattern: str
    before: int
    after: int


CHANGES = [
    Change("cleanup", "cleanup", r"= mul ", 1, 0),
    Change("loads", "loads", r"load v\d+\.count", 1, 0),
    Change("values", "values", r"= xor ", 2, 1),
    Change("values", "valuesOfChecks", r"guard .* below ", 3, 1),
    Change("escapes", "escapes", r"= new Passes\$Point", 1, 0),
    Change("escapes", "escapes", MONITOR_ENTER, 1, 0),
    Change("invariants", "invariants", in_loop(r"load v\d+\.count"), 1, 0),
    Change("ranges", "ranges", in_loop(r"guard v\d+ below "), 1, 0),
    Change("polls", "polls", r"\bpoll\b", 2, 0),
    Change("selects", "selects", r"= select ", 0, 1),
    Change("selects", "selects", r"\bif ", 1, 0),
    Change("strength", "strength", r"= div ", 1, 0),
    Change("unrolling", "unrolling", MONITOR_ENTER, 1, 5),
    Change("coarsening", "coarsening", MONITOR_ENTER, 2, 1),
    Change("coarsening", "coarseningOfField", MONITOR_ENTER, 2, 1),
    Change("barriers", "barriers", BARRIER, 2, 1),
    Change("cards", "cards", NO_CARD_MARK, 0, 1),
]
if "avx2" in Path("/proc/cpuinfo").read_text().split():
    CHANGES += [Change("vectors", method, r"vector_loop ", 0, 1) for method in ("vectors", "vectorsOfSum")]
# These optimise nothing: without them the graph is not fit for the back end.
REQUIRED = {"build", "entries"}

# What no pass may take away: the method, a pattern, and how often the last graph has it.
KEPT = [
    ("loadsAfterAcquire", r"load v\d+\.count", 2),
    ("loadsOfAlias", r"load v\d+\.count", 1),
    ("escapesToField", MONITOR_ENTER, 1),
    ("invariantsVolatile", in_loop(r"load v\d+\.count"), 1),
    ("pollsOfLongLoop", in_loop(r"\bpoll\b"), 1),
    ("coarseningOverVolatile", MONITOR_ENTER, 2),
    ("barriersBeforeLoad", BARRIER, 2),
    ("cardsOfOldObject", NO_CARD_MARK, 0),
]

Graphs = dict[str, list[tuple[str, str]]]


def count(pattern: str, graph: str) -> int:
    return len(re.findall(pattern, graph))


class CompilerPassesTest(CliTest):
    classes: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.classes = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        source = cls.classes / "Passes.java"
        source.write_text(PASSES)
        subprocess.run([JDK / "bin" / "javac", "-J-XX:TieredStopAtLevel=1", source], check=True)

    def graphs(self, *flags: str) -> Graphs:
        """For each method, every pass of its last compilation with the graph that it left."""
        output = self.jmmvm("-Xbatch", "-XX:CompileThreshold=200", "-XX:-UseOnStackReplacement", "-XX:+VerifyIR",
                            "-XX:CompileCommand=exclude,Passes::main", "-XX:PrintIR=Passes::*", *flags,
                            "-cp", self.classes, "Passes").stdout
        found: Graphs = {}
        for method, pass_name, graph in re.findall(r"== Passes::(\w+) after (\w+) ==\n((?:[B ].*\n)*)", output):
            if pass_name == "build":
                found[method] = []
            found[method].append((pass_name, graph))
        return found

    def last_graph(self, method: str, *flags: str) -> str:
        return self.graphs(*flags)[method][-1][1]

    def test_each_pass_makes_its_change(self) -> None:
        graphs = self.graphs()
        for change in CHANGES:
            with self.subTest(change):
                stages = graphs[change.method]
                index = [name for name, _ in stages].index(change.pass_name)
                before, after = stages[index - 1][1], stages[index][1]
                # A node that has lost its users stays until the next cleanup.
                if change.pass_name in ("loads", "strength"):
                    after = next(graph for name, graph in stages[index:] if name == "cleanup")
                self.assertEqual((count(change.pattern, before), count(change.pattern, after)),
                                 (change.before, change.after), f"before:\n{before}after:\n{after}")

    def test_every_pass_is_tested(self) -> None:
        passes = {name for stages in self.graphs().values() for name, _ in stages}
        self.assertEqual(passes - REQUIRED, {change.pass_name for change in CHANGES} | {"vectors"})

    def test_each_optional_pass_has_a_switch(self) -> None:
        for change in CHANGES:
            with self.subTest(change):
                stages = self.graphs(f"-XX:DisablePass={change.pass_name}")[change.method]
                self.assertNotIn(change.pass_name, [name for name, _ in stages])
                self.assertEqual(count(change.pattern, stages[-1][1]), change.before, stages[-1][1])

    def test_passes_leave_what_is_needed(self) -> None:
        graphs = self.graphs()
        for method, pattern, expected in KEPT:
            with self.subTest(method):
                self.assertEqual(count(pattern, graphs[method][-1][1]), expected, graphs[method][-1][1])

    def test_a_hoisted_static_read_stays_behind_its_class_initialisation(self) -> None:
        """The method is compiled while Late is being initialised, and another thread might call it meanwhile."""
        graph = self.last_graph("invariantsOfLateClass", "-XX:CompileCommand=exclude,Passes$Late::*")
        self.assert_in_order(graph, "guard Passes$Late", "load Passes$Late.value", ": loop")

    def test_inlining(self) -> None:
        self.assertNotIn("call", self.last_graph("inlining"))
        self.assertRegex(self.last_graph("inlining"), r"= add (v\d+), \1\n")
        for flag in ["-XX:-Inline", "-XX:CompileCommand=dontinline,Passes::twice"]:
            self.assertIn("= call twice", self.last_graph("inlining", flag))

    def test_hotspots_switches(self) -> None:
        for flag in ["-XX:-DoEscapeAnalysis", "-XX:-EliminateAllocations"]:
            self.assertIn("= new Passes$Point", self.last_graph("escapes", flag))
        graphs = self.graphs("-XX:-EliminateLocks")
        self.assertEqual([count(MONITOR_ENTER, graphs[method][-1][1]) for method in ("escapes", "coarsening")], [1, 2])
