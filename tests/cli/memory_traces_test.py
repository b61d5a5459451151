"""--trace=memory and --trace=actions, and the interleaving that `explore` shows of a failure."""

import re

from support import JDK_RELEASE, SAMPLES, CliTest

VISIBILITY = SAMPLES / "VisibilityTest.java"
REENTRANT_LOCK = SAMPLES / "ReentrantLockOrdering.java"

# The argument picks a scene, so that one compilation serves several runs.
SCENES = """import java.lang.invoke.VarHandle;
public class Main {
    static class Box { final int content; Box() { content = 7; } }
    static class Lazy { static int made = 1; }
    static int data, count, otherCount;
    static volatile boolean done;
    static Box box;
    static final Object lock = new Object(), otherLock = new Object();
    static final int[] cells = new int[1000];

    static Thread start(String name, Runnable body) { Thread t = new Thread(body, name); t.start(); return t; }
    static void pause(long millis) { try { Thread.sleep(millis); } catch (InterruptedException e) { } }
    static void edges() throws Exception {
        Thread t1 = start("t1", () -> {
            data = Lazy.made; box = new Box(); pause(20);
            synchronized (lock) { data = 2; } pause(20);
            done = true; pause(1000);
        });
        pause(10);
        while (box == null) pause(1);
        int seen = box.content;
        seen = Lazy.made; pause(20);
        synchronized (lock) { seen = data; }
        while (!done) pause(1);
        t1.interrupt();
        t1.join();
    }
    static void loops() throws Exception {
        for (int i = 0; i < cells.length; i++) cells[i] = i;
        Thread t1 = start("t1", () -> { while (!done) count++; });
        Thread t2 = start("t2", () -> { while (!done) otherCount++; });
        pause(20);
        done = true;
    }
    static void buffer() throws Exception {
        Thread t1 = start("t1", () -> pause(100));
        data = 1; int seen = data;
        VarHandle.fullFence();
        System.err.println("printed");
        synchronized (lock) { data = 2; }
    }
    static void increments() throws Exception {
        Thread t1 = start("t1", () -> count++);
        otherCount = 5;
        count += 1;
        t1.join();
        assert count == 2;
    }
    static void deadlock() {
        start("t1", () -> { synchronized (lock) { synchronized (otherLock) { } } });
        synchronized (otherLock) {
            synchronized (lock) { }
        }
    }
    static void map() throws Exception {
        var map = new java.util.concurrent.ConcurrentHashMap<String, String>();
        start("t1", () -> map.put("key", "t1"));
        if (!map.containsKey("key") && map.put("key", "main") != null) throw new Error();
    }
    public static void main(String[] args) throws Exception {
        switch (args[0]) {
            case "edges" -> edges();
            case "loops" -> loops();
            case "buffer" -> buffer();
            case "increments" -> increments();
            case "deadlock" -> deadlock();
            default -> map();
        }
    }
}
"""


def lines_with(text: str, part: str) -> list[str]:
    return [line for line in text.splitlines() if part in line]


class TraceTest(CliTest):
    def trace(self, scene: str, *options: str) -> str:
        return self.jmmvm(*options, self.write("Main.java", SCENES), scene).stderr

    def test_every_rule_names_its_release(self) -> None:
        self.assert_in_order(
            self.trace("edges", "--memory=sc", "--trace=memory"),
            "[main] Main.java:11: start t1\n",
            "[t1] happens-before (start): after main's start() at Main.java:11\n",
            "[t1] Main.java:3: freeze the final fields of Main$Box#1",
            "[main] Main.java:20: read Main.box = Main$Box#1, from t1's write at Main.java:15, RACES with that write",
            "[main] Main.java:21: happens-before (final field Main$Box#1.content): after t1's freeze at Main.java:3\n",
            "[main] Main.java:22: happens-before (class initialisation Main$Lazy.class): after t1's static initialiser",
            "[main] Main.java:23: happens-before (monitor Main.lock): after t1's unlock at Main.java:16\n",
            "[main] Main.java:23: read Main.data = 2, from t1's write at Main.java:16\n",
            "[t1] Main.java:17: volatile write Main.done = true [LoadStore + StoreStore before, StoreLoad after]\n",
            "[main] Main.java:24: happens-before (volatile Main.done): after t1's write at Main.java:17\n",
            "[t1] Main.java:12: happens-before (interrupt): after main's interrupt() at Main.java:25\n",
            "[main] Main.java:26: happens-before (join): after t1's end\n")

    def test_loops_that_count_and_take_turns_fold(self) -> None:
        trace = self.trace("loops", "--trace=memory")
        self.assertIn("1,000 times: write Main.cells[0] = 0 .. Main.cells[999] = 999\n", trace)
        for thread, counter in [("t1", "count"), ("t2", "otherCount")]:
            (line,) = lines_with(trace.partition("write Main.done")[0], f"write Main.{counter} ")
            self.assertRegex(line,
                             rf"^\[{thread}] Main.java:3\d: [\d,]+ times: volatile read Main.done = false.*; read ")
        self.assert_in_order(trace, "write Main.count = 1 .. ", "write Main.done = true", "read Main.done = true")

    def test_store_buffer_in_order_with_output_and_locks(self) -> None:
        trace = self.trace("buffer", "--memory=tso", "--trace=memory,locks")
        self.assert_in_order(trace, "write Main.data = 1, into the store buffer", "still in its own store buffer",
                             "drain Main.data = 1", "barrier LoadLoad + LoadStore + StoreStore + StoreLoad",
                             "printed\n", "biased", "lock Main.lock", "drain Main.data = 2", "unlock Main.lock")
        rest = self.trace("buffer", "--memory=tso", "--trace=memory,locks", "--trace-file=trace")
        self.assertEqual(rest, "printed\n")
        self.assertEqual((self.folder / "trace").read_text(), trace.replace("printed\n", ""))
        self.assert_in_order(self.trace("buffer", "--memory=tso", "--trace=actions"), ": assign Main.data = 1",
                             ": use Main.data = 1", ": store, write Main.data = 1", ": lock Main.lock", ": unlock")

    def test_stuck_loop(self) -> None:
        plain = self.jmmvm("--memory=jmm", VISIBILITY, status=1)
        memory = self.jmmvm("--memory=jmm", "--trace=memory", VISIBILITY, status=1)
        self.assertEqual(memory.stdout, plain.stdout)
        self.assertTrue(memory.stderr.endswith(plain.stderr))
        (stale,) = lines_with(memory.stderr, "STALE")
        self.assertRegex(stale, r"times: read VisibilityTest.flag = true, from main's write .* the newest is false")
        self.assert_in_order(self.jmmvm("--trace=actions", VISIBILITY, status=1).stderr,
                             "read, load, use VisibilityTest.flag = true\n", "times: use VisibilityTest.flag = true\n",
                             "assign, store, write VisibilityTest.flag = false\n",
                             "times: use VisibilityTest.flag = true, a STALE working copy")
        edge = (r"volatile ReentrantLock\S+\): after threadB's write" if JDK_RELEASE == 21 else
                r"monitor PrintStream#1\): after threadB's unlock")
        self.assertRegex(self.jmmvm("--trace=memory", VISIBILITY, "println").stderr,
                         rf"\[threadA] VisibilityTest.java:\d+ in PrintStream.println: happens-before \({edge}"
                         r" at VisibilityTest.java:\d+ in PrintStream.println\n"
                         r".*read VisibilityTest.flag = false")

    def test_library_edges_and_filter(self) -> None:
        edge = (r"Ordering.java:\d+ in ReentrantLock.lock: happens-before \(volatile \S+Sync#1.state\): "
                r"after writer's write at \S+ in ReentrantLock.unlock\n")
        trace = self.jmmvm("--trace=memory", REENTRANT_LOCK).stderr
        self.assertRegex(trace, edge + ".*read ReentrantLockOrdering.data = 42")
        self.assertNotIn("state = ", trace)
        self.assert_in_order(self.jmmvm("--trace=memory", "--trace-filter=+*Sync", REENTRANT_LOCK).stderr,
                             "atomic update ReentrantLock$NonfairSync#1.state = 1", "data = 42",
                             "volatile write ReentrantLock$NonfairSync#1.state = 0")
        narrowed = self.jmmvm("--trace=memory", "--trace-filter=-ReentrantLockOrdering", REENTRANT_LOCK).stderr
        self.assertRegex(narrowed, edge)
        self.assertNotIn("data", narrowed)


class InterleavingTest(CliTest):
    def failure(self, scene: str) -> list[str]:
        """The lines of the first failure's table, each as "thread|text"."""
        done = self.jmmvm("explore", "--memory=sc", self.write("Main.java", SCENES), scene, status=1)
        heading, *lines = done.stdout.partition("Failure: ")[2].split("\n\n")[1].splitlines()
        self.assertEqual(heading.split(), ["main", "t1"])
        return [("t1|" if re.match(" " * heading.index("t1"), line) else "main|") + line.strip() for line in lines]

    def test_lost_update(self) -> None:
        lines = self.failure("increments")
        for line in ['t1|43: Thread t1 = start("t1", () -> count++);', "main|45: count += 1;"]:
            self.assertIn(line, lines)
        accesses = [line.partition("|")[2] for line in lines if "Main." in line]
        self.assertEqual(accesses,
                         ["> read Main.count = 0"] * 2 + ["> write Main.count = 1"] * 2 + ["> read Main.count = 1"])
        self.assert_in_order("\n".join(lines), "main|46: t1.join();", "main|47: assert", "main|> THROWS AssertionError")

    def test_deadlock(self) -> None:
        lines = self.failure("deadlock")
        for line in ["t1|> lock Main.lock", "main|> lock Main.otherLock", "main|52: synchronized (lock) { }",
                     "t1|> NEVER GETS PAST THIS", "main|> NEVER GETS PAST THIS"]:
            self.assertIn(line, lines)

    def test_library_calls_are_steps(self) -> None:
        self.assert_in_order("\n".join(self.failure("map")), "main|58: if (",
                             "main|> call ConcurrentHashMap.containsKey", "t1|> call ConcurrentHashMap.put",
                             "main|> call ConcurrentHashMap.put", "main|> THROWS Error")

    def test_jcstress_actors_are_columns(self) -> None:
        text = (SAMPLES / "jcstress" / "StoreBuffering.java").read_text()
        source = self.write("StoreBuffering.java", text.replace("ACCEPTABLE_INTERESTING", "FORBIDDEN"))
        done = self.jmmvm("explore", "--memory=tso", "--test=Plain", source, status=1)
        self.assertRegex(done.stdout,
                         r"(?s)forbidden outcome 0, 0.*\n\n  left +right\n.*x = 1;.*buffered.*STALE.*reaches")
