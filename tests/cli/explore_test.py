"""`jmmvm explore`: limits, strategies, exit statuses, and jcstress tests. tests/models checks its outcomes."""

import json
import signal
import subprocess
from pathlib import Path
from typing import Any
import unittest

from support import JDK_RELEASE, JMMVM, ROOT, SAMPLES, CliTest, main_class

MODELS = ROOT / "tests" / "models"
STORE_BUFFERING = MODELS / "litmus" / "StoreBuffering.java"

# Far too many interleavings to exhaust. With an argument it asserts what is not so.
CROWD = """public class Crowd { static volatile int count;
    public static void main(String[] args) throws Exception { Thread[] all = new Thread[4];
        for (int t = 0; t < 4; t++) (all[t] = new Thread(() -> { for (int i = 0; i < 20; i++) count++; })).start();
        for (Thread thread : all) thread.join();
        assert args.length == 0 || count == 80; } }"""


class ExploreTest(CliTest):
    def explore(self, *arguments: str | Path, status: int = 0, stdin: str = "") -> tuple[str, Any]:
        done = self.jmmvm("explore", "--json=found.json", *arguments, status=status, stdin=stdin)
        return done.stdout, json.loads((self.folder / "found.json").read_text())

    def test_all_models_side_by_side(self) -> None:
        text, report = self.explore("--memory=all", STORE_BUFFERING)
        self.assertRegex(text, r"r1=0 r2=0 +ok +- +\d+ +\d+ +\d+ +tso ")
        self.assertRegex(text, r"r1=1 r2=1 +ok( +\d+){4} +sc ")
        self.assertEqual(text.count("The search is complete"), 4)
        self.assertIn("load buffering", text)
        self.assertEqual((report["version"], report["complete"]), (1, True))

    @unittest.skipUnless(JDK_RELEASE == 17, "the token was made on JDK 17, and holds only there")
    def test_a_stored_token_of_version_1_still_replays(self) -> None:
        done = self.jmmvm("--replay=r12pyecn02qn5a4kr4000020820g1g7zr", STORE_BUFFERING)
        self.assertEqual(done.stdout, "r1=0 r2=0\n")

    def test_jobs_find_the_same(self) -> None:
        iriw = MODELS / "litmus" / "IndependentReadsOfIndependentWrites.java"
        outputs = [[each["stdout"] for each in self.explore(f"--jobs={jobs}", iriw)[1]["outcomes"]] for jobs in (1, 3)]
        self.assertEqual(len(outputs[0]), 16)
        self.assertEqual(outputs[0], outputs[1])

    def test_a_cut_search_never_claims_to_be_clean(self) -> None:
        self.write("Crowd.java", CROWD)
        for limit in ("--max-executions=5", "--time-limit=0.3"):
            text, report = self.explore(limit, "Crowd.java", status=3)
            self.assertFalse(report["complete"])
            self.assertIn(f"INCOMPLETE: stopped by {limit.partition('=')[0]}", text)
            self.assertNotIn("no failure", text)

    def test_a_loop_whose_count_shows_cannot_be_exhausted(self) -> None:
        self.write("Count.java", """public class Count { static volatile boolean stop;
            public static void main(String[] args) { new Thread(() -> stop = true).start();
                int rounds = 0; while (!stop) rounds++; System.out.println(rounds); } }""")
        text, _ = self.explore("Count.java", status=3)
        self.assertIn("may make any number of rounds", text)

    def test_sampling_is_seeded_and_its_failures_replay(self) -> None:
        self.write("Crowd.java", CROWD)
        for strategy in ("random", "pct"):
            options = [f"--strategy={strategy}", "--seed=3", "--max-executions=60", "Crowd.java", "strict"]
            _, report = self.explore(*options, status=1)
            self.assertEqual(report["outcomes"], self.explore(*options, status=1)[1]["outcomes"])
            self.assertFalse(report["complete"])
            token = next(each["replay"] for each in report["outcomes"] if each["status"] == "exception")
            self.assertIn("AssertionError", self.jmmvm(f"--replay={token}", "Crowd.java", "strict", status=1).stderr)

    def test_ctrl_c_prints_what_was_found(self) -> None:
        self.write("Crowd.java", CROWD)
        with subprocess.Popen([JMMVM, "explore", "--time-limit=500", "Crowd.java"], cwd=self.folder, text=True,
                              env=self.environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as search:
            assert search.stdout is not None
            # The program's name comes out when the first worker starts, by when Ctrl-C is caught.
            self.assertEqual(search.stdout.readline(), "Crowd\n")
            search.send_signal(signal.SIGINT)
            self.assertIn("INCOMPLETE: interrupted", search.stdout.read())
        self.assertEqual(search.returncode, 3)

    def test_every_execution_gets_the_same_input_and_the_output_so_far(self) -> None:
        self.write("Echo.java", main_class("Echo", """System.out.print("<");
            Thread t = new Thread(() -> System.out.print("t"));
            t.start(); System.out.print(new java.util.Scanner(System.in).next()); t.join(); System.exit(4);"""))
        _, report = self.explore("Echo.java", stdin="in\n")
        self.assertEqual([(each["stdout"], each["exit_status"]) for each in report["outcomes"]],
                         [("<int", 4), ("<tin", 4)])

    def test_executions_that_leave_files_open_are_still_apart(self) -> None:
        self.write("Leak.java", """public class Leak { static int x;
            public static void main(String[] args) throws Exception { Thread t = new Thread(() -> x++); t.start();
                new java.io.FileInputStream("Leak.java"); x++; t.join(); System.out.print(x); } }""")
        self.assertEqual([each["stdout"] for each in self.explore("Leak.java")[1]["outcomes"]], ["1", "2"])

    def test_jcstress_tests_are_graded_and_replay(self) -> None:
        _, report = self.explore(SAMPLES / "jcstress" / "StopFlag.java")
        found = {(each["test"], each["stdout"]) for each in report["outcomes"]}
        self.assertEqual(found, {("StopFlag.Plain", "TERMINATED"), ("StopFlag.Plain", "STALE"),
                                 ("StopFlag.Volatile", "TERMINATED")})

        self.write("Strict.java", """import org.openjdk.jcstress.annotations.*;
            import org.openjdk.jcstress.infra.results.*;
            @JCStressTest @State @Outcome(id = "0, 0", expect = Expect.FORBIDDEN) @Outcome(expect = Expect.ACCEPTABLE)
            public class Strict { int x, y;
                @Actor public void a(II_Result r) { x = 1; r.r1 = y; }
                @Actor public void b(II_Result r) { y = 1; r.r2 = x; } }""")
        self.explore("--memory=sc", "Strict.java")
        text, report = self.explore("--memory=tso", "Strict.java", status=1)
        self.assertIn("forbidden outcome 0, 0", text)
        for outcome in report["outcomes"]:
            replayed = self.jmmvm(f"--replay={outcome['replay']}", "Strict.java")
            self.assertEqual(replayed.stdout, outcome["stdout"] + "\n")
