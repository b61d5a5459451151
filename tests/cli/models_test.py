"""Runs under a memory model: seeds, replay, virtual time, verdicts and race reports."""

import json
from typing import Any

from support import JMMVM, ROOT, CliTest, main_class

MODELS = ROOT / "tests" / "models"

CHATTY = main_class("Chatty", """
    Runnable talk = () -> { for (int i = 0; i < 5; i++)
        System.out.println(Thread.currentThread().getName() + " " + new Object().hashCode() + " " + System.nanoTime()
                           + " " + System.currentTimeMillis() + " " + Math.random()); };
    for (int i = 0; i < 3; i++) new Thread(talk).start();""")


def spinning(loop: str, fields: str = "static boolean stop;") -> str:
    """A worker runs the loop, and the main thread sets `stop` a second later."""
    return (f"public class Spin {{ {fields} static final Object lock = new Object();\n"
            f"static void work() throws Exception {{ {loop} System.out.println(\"ended\"); }}\n"
            "public static void main(String[] args) throws Exception {\n"
            "new Thread(() -> { try { work(); } catch (Exception e) { throw new Error(e); } }, \"worker\").start();\n"
            "Thread.sleep(1000); synchronized (lock) { stop = true; } } }")


class ModelRunTest(CliTest):
    def report(self) -> Any:
        return json.loads((self.folder / "run.json").read_text())

    def test_a_seed_or_a_token_repeats_the_run_exactly(self) -> None:
        self.write("Chatty.java", CHATTY)
        first = self.jmmvm("--memory=tso", "--seed=7", "--json=run.json", "Chatty.java").stdout
        self.assertEqual(len(first.splitlines()), 15)
        self.assertEqual(self.report()["status"], "ok")
        replay = f"--replay={self.report()['replay']}"
        self.assertEqual(self.jmmvm("--memory=tso", "--seed=7", "Chatty.java").stdout, first)
        self.assertEqual(self.jmmvm(replay, "Chatty.java").stdout, first)
        self.assertEqual(self.jmmvm(replay, "--races", "--trace=locks,memory", "Chatty.java").stdout, first)
        self.assertNotEqual(self.jmmvm("--memory=tso", "--seed=8", "Chatty.java").stdout, first)

        self.assertIn("--memory=tso", self.jmmvm(replay, "--memory=sc", "Chatty.java", status=2).stderr)
        self.assertIn("not a whole", self.jmmvm(replay[:-2], "Chatty.java", status=2).stderr)
        self.assertIn("have changed", self.jmmvm(replay, "Chatty.java", "argument", status=2).stderr)
        self.write("Chatty.java", "// A comment changes nothing.\n" + CHATTY)
        self.assertEqual(self.jmmvm(replay, "Chatty.java").stdout, first)
        self.write("Chatty.java", CHATTY.replace("i < 5", "i < 4"))
        self.assertIn("have changed", self.jmmvm(replay, "Chatty.java", status=2).stderr)

    def test_time_is_virtual(self) -> None:
        self.write("Nap.java", main_class("Nap", """long start = System.nanoTime(); Thread.sleep(86_400_000);
            long slept = System.nanoTime() - start; while (System.nanoTime() - start < slept + 50_000_000) { }
            System.out.println(slept / 1_000_000_000);"""))
        self.assertEqual(self.jmmvm("--memory=sc", "Nap.java").stdout, "86400\n")

    def test_loops_that_end_are_never_called_stuck(self) -> None:
        for loop in ["for (long i = 0; !stop && i < 3_000_000; i++) { }",
                     "long end = System.nanoTime() + 1_200_000_000L; while (!stop && System.nanoTime() < end) { }",
                     "for (int i = 1; !stop; i++) if (i % 500_000 == 0) synchronized (lock) { Thread.sleep(400); }",
                     "try { for (int i = 3_000_000; !stop; i--) sink = 1 / i; } catch (ArithmeticException e) { }"]:
            with self.subTest(loop):
                self.write("Spin.java", spinning(loop, "static boolean stop; static int sink;"))
                self.assertEqual(self.jmmvm("--memory=jmm", "Spin.java").stdout, "ended\n")

    def test_a_stale_flag_is_stuck_only_under_jmm_with_working_copies(self) -> None:
        self.write("Spin.java", spinning("while (!stop) { }"))
        done = self.jmmvm("--memory=jmm", "--json=run.json", "Spin.java", status=1)
        self.assert_in_order(done.stderr, "worker is stuck at line 2", "`Spin.stop` = false",
                             "main wrote true at line 5", "no happens-before edge", "volatile")
        self.assertEqual(self.report()["status"], "stuck")
        for model in (["--memory=sc"], ["--memory=tso"], ["--memory=weak"], ["--memory=jmm", "--reads=random"]):
            self.assertEqual(self.jmmvm(*model, "Spin.java").stdout, "ended\n")

    def test_a_stale_flag_is_stuck_whatever_harmless_work_the_loop_does(self) -> None:
        self.write("Spin.java", spinning("""var own = new java.util.concurrent.locks.ReentrantLock();
            String word = "wait";
            for (int i = 0; !stop && !word.equals("stop"); i++) { own.lock(); Math.sqrt(i); own.unlock();
                synchronized (new Object()) { } java.util.concurrent.locks.LockSupport.parkNanos(1000); }"""))
        self.assertIn("worker is stuck", self.jmmvm("--memory=jmm", "Spin.java", status=1).stderr)

    def test_a_printing_loop_is_stuck_while_its_owner_polls_for_its_end(self) -> None:
        self.write("Poll.java", """public class Poll { static boolean stop;
            static void work() { for (int i = 0; !stop; i++) System.out.println("round " + i); }
            public static void main(String[] args) throws Exception { Thread worker = new Thread(Poll::work, "worker");
                worker.start(); stop = true; while (worker.isAlive()) worker.join(1); } }""")
        verdict = self.jmmvm("--memory=jmm", "Poll.java", status=1).stderr
        self.assert_in_order(verdict, "`thread worker.isAlive()` = true", "worker is stuck")

    def test_a_flag_that_nobody_sets_is_stuck_under_any_model(self) -> None:
        flag = "java.util.concurrent.atomic.AtomicBoolean"
        members = f"static boolean stop; static final {flag} never = new {flag}();"
        self.write("Spin.java", spinning("while (!never.get()) { }", members))
        self.assertIn("No thread that is left", self.jmmvm("--memory=sc", "Spin.java", status=1).stderr)

    def test_a_deadlock_is_reported_with_its_cycle(self) -> None:
        self.write("Cross.java", """import java.util.concurrent.*; import java.util.concurrent.locks.*;
            public class Cross { static final Object monitor = new Object(); static Lock lock = new ReentrantLock();
            public static void main(String[] args) throws Exception { CountDownLatch both = new CountDownLatch(1);
            lock.lock();
            new Thread(() -> { synchronized (monitor) { both.countDown(); lock.lock(); } }, "other").start();
            both.await(); synchronized (monitor) { } } }""")
        done = self.jmmvm("--memory=sc", "--json=run.json", "Cross.java", status=1)
        self.assert_in_order(done.stderr, "deadlock", "main -> other -> main",
                             "waits to lock Cross.monitor, which other", "other, at line 5", "which main holds")
        self.assertEqual(self.report()["status"], "deadlock")

    def test_an_uncaught_exception_in_any_thread_is_the_status(self) -> None:
        self.write("Boom.java", main_class("Boom", 'new Thread(() -> { throw new Error("boom"); }).start();'))
        self.jmmvm("--memory=sc", "--json=run.json", "Boom.java")
        self.assertEqual(self.report()["status"], "exception")

    def test_a_race_report_has_both_stacks_the_locks_and_a_fix(self) -> None:
        done = self.jmmvm("--races", MODELS / "races" / "UnlockedGetter.java", status=66)
        self.assertEqual(done.stderr.count("data race on UnlockedGetter$Account.balance"), 1)
        for part in ("holding no lock", "Account.deposit(UnlockedGetter.java:", "Likely fix: hold "):
            self.assertIn(part, done.stderr)
        done = self.jmmvm("--races", MODELS / "races" / "SharedArrayList.java", status=66)
        self.assert_in_order(done.stderr, "of SharedArrayList.java", "at java.util.ArrayList.", "not thread-safe")

    def test_references_survive_collections_in_histories_and_buffers(self) -> None:
        self.write("Swap.java", """public class Swap { static int[] shared = {0, 0};
            public static void main(String[] args) { for (int t = 0; t < 3; t++) new Thread(() -> {
                for (int i = 0; i < 300; i++) { int[] seen = shared;
                    if (seen.length != 2) System.out.println("corrupt");
                    shared = new int[] {i, i}; } }).start(); } }""")
        for model in (["--memory=tso"], ["--memory=weak"], ["--memory=jmm", "--reads=random"]):
            done = self.jmmvm(*model, "--gc-stress-every=20", "Swap.java")
            self.assertEqual(done.stdout + done.stderr, "")

    def test_history_is_bounded(self) -> None:
        self.write("Lengthy.java", """public class Lengthy { static int racy; static Object made;
            static volatile int tick;
            public static void main(String[] args) { for (int t = 0; t < 2; t++) new Thread(() -> {
                for (int i = 0; i < 600_000; i++) { racy++; made = new int[] {i}; tick = i; } }).start(); } }""")
        self.javac("Lengthy.java")
        for model in (["--memory=weak"], ["--memory=jmm", "--reads=random", "--races"]):
            script = ("import os, sys;"
                      "_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0);"
                      "print(os.waitstatus_to_exitcode(status), usage.ru_maxrss)")
            status, kilobytes = self.execute("python3", "-c", script, JMMVM, *model, "-Xmx8m", "Lengthy").stdout.split()
            self.assertIn(status, ("0", "66"))
            # Keeping every write would take more than 300 MB.
            self.assertLess(int(kilobytes), 200_000)

    def test_options_that_contradict_each_other_are_refused(self) -> None:
        for options, message in [(["--memory=hardware", "--races"], "needs a memory model"),
                                 (["--memory=tso", "--reads=random"], "--reads needs --memory=jmm"),
                                 (["--json=run.json"], "--json needs"), (["--seed=x"], "whole number")]:
            self.assertIn(message, self.jmmvm(*options, "Main", status=2).stderr)
