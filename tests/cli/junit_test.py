"""`jmmvm test` on JUnit 4 and JUnit 5 tests."""

import json
import shlex
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from support import CliTest


def jars(names: str) -> str:
    return ":".join(str(Path("/usr/share/java") / f"{name}.jar") for name in names.split())


JUNIT4 = jars("junit4 hamcrest")
JUPITER = jars("junit-jupiter-api junit-jupiter-engine junit-jupiter-params junit-platform-commons "
               "junit-platform-engine opentest4j apiguardian-api")
WITH_LAUNCHER = JUPITER + ":" + jars("junit-platform-launcher")
# No verdict here depends on the machine's speed: a search ends by itself, or after a number of executions.
UNHURRIED = "--time-limit=100"

TWICE = """
    static void twice(Runnable work) throws InterruptedException {
        Thread other = new Thread(work);
        other.start();
        work.run();
        other.join();
    }"""

OLD = """package shop;
import static org.junit.Assert.*;
import org.junit.*;

public class OldTest {
    static int setUps;
    int count;

    @BeforeClass public static void once() { setUps++; }
    @Before public void each() { count = 10; }
    @After public void isFresh() { assertEquals(1, setUps); }

    @Test public void locked() throws Exception {
        twice(() -> { synchronized (this) { count++; } });
        assertEquals(12, count);
    }
    @Test(timeout = 1000) public void racy() throws Exception {
        twice(() -> count++);
        assertEquals("<lost> & \\"gone\\" \\u0001", 12, count);
    }
    @Test(expected = ArithmeticException.class) public void expected() { count /= 0; }
    @Test public void assumes() { Assume.assumeTrue(false); }
    @Ignore @Test public void ignored() { fail(); }
    @Test public void hangs() throws Exception { Thread.currentThread().join(); }
    @Test public void throwsElsewhere() throws Exception {
        Thread other = new Thread(() -> fail("elsewhere"));
        other.start();
        other.join();
    }
""" + TWICE + "}"

NEW = """import static org.junit.jupiter.api.Assertions.*;
import org.junit.jupiter.api.*;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NewTest {
    int count;

    @ParameterizedTest @ValueSource(ints = {0, 1}) void adds(int amount) throws Exception {
        twice(() -> count += amount);
        assertEquals(2 * amount, count);
    }
    @Disabled @Test void disabled() { fail(); }
    @Test void assumes() { Assumptions.assumeTrue(false); }
    @Nested class Inner {
        @BeforeEach void each() { count = 10; }
        @Test @Timeout(5) void seesSetUp() { assertEquals(10, count); }
    }
""" + TWICE + "}"

RACY = """import static org.junit.Assert.*;
import org.junit.*;

public class RacyTest {
    int x, y, a, b;
    boolean done;
    volatile boolean ready;

    @Test public void buffersLoads() throws Exception {
        Thread other = new Thread(() -> { a = x; y = 1; });
        other.start();
        b = y;
        x = 1;
        other.join();
        assertTrue(a + b < 2);
    }
    @Test(timeout = 1000) public void staleSpin() {
        new Thread(() -> done = true).start();
        while (!done) {}
    }
    @Test(timeout = 1000) public void volatileSpin() {
        new Thread(() -> ready = true).start();
        while (!ready) {}
    }
}"""


class JUnitTest(CliTest):
    def run_tests(self, *arguments: str, status: int) -> tuple[str, dict[str, dict[str, Any]]]:
        done = self.jmmvm("test", UNHURRIED, "--json=tests.json", *arguments, status=status)
        tests = json.loads((self.folder / "tests.json").read_text())["tests"]
        return done.stdout, {each["name"]: each for each in tests}

    def test_junit4_from_a_folder(self) -> None:
        self.javac("-cp", JUNIT4, "-d", "out", self.write("shop/OldTest.java", OLD))
        text, tests = self.run_tests("-cp", JUNIT4, "--junit-xml=tests.xml", "--report=tests.html", "out", status=1)
        self.assertEqual({name: each["verdict"] for name, each in tests.items()},
                         {"locked": "complete", "racy": "failed", "expected": "complete", "assumes": "skipped",
                          "ignored": "skipped", "hangs": "failed", "throwsElsewhere": "failed"})
        self.assertEqual(tests["hangs"]["status"], "deadlock")
        self.assert_in_order(tests["racy"]["explanation"], "count++", "OldTest#1.count = 11", "at shop.OldTest.racy")
        self.assertNotIn("org.junit.", text)
        self.assertIn("7 tests: 3 failed, 2 complete, 2 skipped.", text)

        suite = ElementTree.parse(self.folder / "tests.xml").getroot()[0]
        self.assertEqual([suite.get(key) for key in ("name", "tests", "failures", "skipped")],
                         ["shop.OldTest", "7", "3", "2"])
        self.assertIn('<lost> & "gone"', suite.findall("testcase[@name='racy']/failure")[0].attrib["message"])
        self.assertNotIn("<lost>", (self.folder / "tests.html").read_text())

        replayed = self.jmmvm(*shlex.split(tests["racy"]["replay_command"])[1:], status=1)
        self.assertIn("expected:<12> but was:<11>", replayed.stderr)

    def test_races_and_timeouts_are_explained(self) -> None:
        self.javac("-cp", JUNIT4, "-d", "out", self.write("RacyTest.java", RACY))
        text, tests = self.run_tests("-cp", JUNIT4, "out", status=1)
        self.assertEqual({name: each["verdict"] for name, each in tests.items()},
                         {"buffersLoads": "complete", "staleSpin": "failed", "volatileSpin": "complete"})
        self.assertEqual({race["location"] for race in tests["buffersLoads"]["races"]}, {"RacyTest.x", "RacyTest.y"})
        self.assert_in_order(text, "Data race on RacyTest.x", "--reads=future tries that")
        self.assert_in_order(tests["staleSpin"]["explanation"], "STALE", "TIMEOUT expires", "is stuck at line 19")

        text, tests = self.run_tests("-cp", JUNIT4, "--reads=future", "--test=buffersLoads", "out", status=1)
        self.assert_in_order(text, "JLS 17.4.8 justifies it", "Commit that early", "Repeat it with")
        self.assertIn("RacyTest.", tests["buffersLoads"]["justification"][0]["commits"][0]["write"])
        command = shlex.split(tests["buffersLoads"]["replay_command"])[2:]
        replayed = self.jmmvm("test", "--trace=memory", *command, status=1)
        trace = [line for line in (replayed.stdout + replayed.stderr).splitlines() if line.startswith("[")]
        self.assertGreater(sum("RacyTest.java" in line for line in trace), len(trace) // 2, trace)

    def test_junit5_without_the_launcher(self) -> None:
        self.write("NewTest.java", NEW)
        _, tests = self.run_tests("-cp", JUPITER, "NewTest.java", status=1)
        self.assertEqual({name: each["verdict"] for name, each in tests.items()},
                         {"adds[1]": "complete", "adds[2]": "failed", "disabled": "skipped", "assumes": "skipped",
                          "seesSetUp": "complete"})
        replayed = self.jmmvm(*shlex.split(tests["adds[2]"]["replay_command"])[1:], status=1)
        self.assertIn("expected: <2> but was: <1>", replayed.stderr)

    def test_junit5_with_the_launcher_from_a_jar(self) -> None:
        self.javac("-cp", JUPITER, "-d", "out", self.write("NewTest.java", NEW))
        self.jar("cf", "tests.jar", "-C", "out", ".")
        text, tests = self.run_tests("-cp", WITH_LAUNCHER, "--test=NewTest#adds[1]", "--max-executions=1", "tests.jar",
                                     status=0)
        self.assertEqual(list(tests), ["adds[1]"])
        self.assertRegex(text, r"sampled +NewTest.adds\[1\].*\n +Incomplete: stopped by --max-executions")
        self.assertEqual(tests["adds[1]"]["incomplete"], "stopped by --max-executions")

    def test_what_cannot_run_is_refused_with_the_reason(self) -> None:
        self.javac("-cp", JUNIT4, "-d", "out", self.write("shop/OldTest.java", OLD))
        self.assertIn("the nearest is locked", self.jmmvm("test", "-cp", JUNIT4, "-t", "lockd", "out", status=2).stderr)
        self.assertIn("JUnit is not on the class path", self.jmmvm("test", "out", status=1).stderr)
        self.assertIn("no compiled class", self.jmmvm("test", "-cp", JUNIT4, "shop", status=1).stderr)
        self.assertIn("cannot load Nope", self.jmmvm("test", "-cp", JUNIT4, "Nope", status=1).stderr)
