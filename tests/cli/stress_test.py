"""jmmvm stress: how it finds, runs and grades tests and programs. No case needs a race to come out a certain way."""

import json
import signal
import subprocess
import time
from pathlib import Path
from typing import Any

from support import JMMVM, SAMPLES, TIMEOUT_SECONDS, CliTest, main_class

INPUTS = Path(__file__).parent / "jcstress"
Json = dict[str, Any]


def counts(result: Json, key: str = "outcome") -> dict[str, int]:
    """By outcome, or by status and cause where an execution went wrong."""
    return {each[key] if each["status"] == "ok" else f"{each['status']} {each.get('cause', '')}".strip(): each["count"]
            for each in result["outcomes"]}


class StressCase(CliTest):
    def report(self) -> Json:
        report: Json = json.loads((self.folder / "out.json").read_text())
        self.assertEqual(report["version"], 1)
        return report

    def stress(self, *arguments: str | Path, status: int = 0, stdin: str = "") -> str:
        return self.jmmvm("stress", "--json=out.json", *arguments, status=status, stdin=stdin).stdout

    def results(self) -> dict[str, Json]:
        return {test["name"].rpartition(".")[2]: test for test in self.report()["tests"]}


class JcstressTest(StressCase):
    def test_samples(self) -> None:
        for sample in ["Increments", "MessagePassing"]:
            self.stress("--max-executions=200", "--timeout=60", SAMPLES / "jcstress" / f"{sample}.java")
            self.assertEqual({test["executions"] for test in self.results().values()}, {200})

    def test_tiers_share_the_samples(self) -> None:
        for mode, shares in {"-Xmixed": (3, 2), "-Xint": (5, 0), "--engine=switch": (5, 0), "-Xcomp": (0, 5)}.items():
            text = self.stress(mode, "--max-executions=5", "--timeout=60", "--test=OwnResult", INPUTS / "Shapes.java")
            [outcome] = self.results()["OwnResult"]["outcomes"]
            self.assertEqual((outcome["interpreted"], outcome["compiled"]), shares)
            self.assertEqual("interpreted  compiled" in text, mode == "-Xmixed")

    def test_only_a_compiled_loop_on_a_plain_flag_is_stale(self) -> None:
        source = SAMPLES / "jcstress" / "StopFlag.java"
        self.stress("-Xint", "--max-executions=20", "--timeout=60", source)
        self.assertEqual([counts(test) for test in self.results().values()], [{"TERMINATED": 20}] * 2)
        self.stress("--max-executions=40", "--timeout=60", "--test=Volatile", source)
        self.assertEqual(counts(self.results()["Volatile"]), {"TERMINATED": 40})
        # The timeout is longer than a stale loop would last if the VM ended it.
        self.stress("--max-executions=100", "--timeout=5", "--test=Plain", source)
        stale, terminated = self.results()["Plain"]["outcomes"]
        self.assertEqual((stale["outcome"], stale["interpreted"], stale["compiled"]), ("STALE", 0, 1))
        self.assertEqual(terminated["interpreted"], 50)

    def test_shapes_of_tests(self) -> None:
        for engine in ["--engine=template", "--engine=switch"]:
            text = self.stress(engine, "--max-executions=50", "--timeout=60", INPUTS / "Shapes.java")
            self.assertEqual({name: counts(test) for name, test in self.results().items()}, {
                "EveryType": {"true, -1, 中, -2, 3, 1099511627776, 0.1, NaN, [a]": 50},
                "SeparateState": {"7": 50},
                "OwnResult": {"<5>": 50},
                "OwnResultWithoutText": {"1, null": 50},
                "SixActorsInAChain": {"6": 50},
                "ChangingObject": {"even": 25, "odd": 25},
                "Interrupted": {"TERMINATED": 50},
                "WithJcstressHelpers": {"1": 50},
            })
        self.assert_in_order(text, "shapes.Shapes.SeparateState (1 actor)", "State 与 test", "See JLS 17.4", "outcome",
                             "count", "frequency", "expectation", "7", "50", "100.00%", "acceptable", "8 passed")

    def test_grading(self) -> None:
        text = self.stress("--max-executions=3", INPUTS / "Grading.java", status=1)
        grades = {name: (test["outcomes"][0]["expectation"], test["outcomes"][0]["description"], test["failed"])
                  for name, test in self.results().items()}
        self.assertEqual(grades, {
            "Inherited": ("interesting", "base", False),
            "Replaced": ("acceptable", "own default", False),
            "Shared": ("interesting", "base", False),
            "OwnBeforeShared": ("forbidden", "own", True),
            "Unmatched": ("unknown", "No @Outcome matches it.", True),
        })
        self.assert_in_order(text, "FORBIDDEN", "FAILED: 3 of 3 samples", "UNKNOWN", "3 passed, 2 failed")

        for selection, names in [("Shared", ["Shared"]), ("Grading$Shared", ["Shared"]),
                                 ("Inher|Repl", ["Inherited", "Replaced"])]:
            self.stress("--max-executions=1", "--test", selection, INPUTS / "Grading.java")
            self.assertEqual(list(self.results()), names)
        done = self.jmmvm("stress", "--test=Nothing", INPUTS / "Grading.java", status=2)
        self.assert_in_order(done.stderr, "no test matches", "Grading.Inherited", "Grading.Unmatched")

    def test_failures(self) -> None:
        source = INPUTS / "Failures.java"
        text = self.stress("--max-executions=4", "--timeout=60", "--test=Throw|Exit", source, status=1)
        self.assertEqual({name: counts(test) for name, test in self.results().items()}, {
            "ActorThrows": {"0": 2, "exception java.lang.AssertionError": 2},
            "ArbiterThrows": {"exception java.lang.ArithmeticException": 4},
            "ConstructorThrows": {"exception java.lang.NumberFormatException": 1},
            "SignalThrows": {"ERROR": 1},
            "Exits": {"exit 0": 1},
        })
        self.assert_in_order(text, "AssertionError: odd", "at Failures$ActorThrows.act(Failures.java:")
        self.assertNotIn("Harness", text)

        self.stress("--timeout=0.2", "--test=Hangs", source, status=1)
        self.assertEqual(counts(self.results()["Hangs"]), {"timeout": 1})
        self.stress("--timeout=0.2", "--test=NeverEnds", source)
        self.assertEqual(counts(self.results()["NeverEnds"]), {"STALE": 1})

    def test_malformed_tests(self) -> None:
        for name, problem in {
            "NoActor": "no @Actor",
            "NoState": "no @State",
            "NoResult": "takes a result",
            "TwoResults": "two @Result classes",
            "OddParameter": "act takes java.lang.String",
            "PrivateActor": "act must be public",
            "NotStatic": "must be public and static",
            "BadPattern": 'id "(1" is no regular expression',
            "NoSignal": "needs a @Signal",
            "StraySignal": "needs @JCStressTest(Mode.Termination)",
        }.items():
            done = self.jmmvm("stress", "--test", name, INPUTS / "Malformed.java", status=1)
            self.assert_in_order(done.stderr, f"jcstress test Malformed.{name}: ", problem)

    def test_compiled_classes(self) -> None:
        self.write("lib/org/openjdk/jcstress/infra/results/I_Result.java", """
            package org.openjdk.jcstress.infra.results;
            public class I_Result { public int r1 = 40; }""")
        self.write("p/Outer.java", """
            package p;
            import org.openjdk.jcstress.annotations.*;
            public class Outer {
                @JCStressTest @State @Outcome(expect = Expect.ACCEPTABLE)
                public static class Adds {
                    @Actor public void act(org.openjdk.jcstress.infra.results.I_Result r) { r.r1 += 2; }
                }
            }""")
        self.javac("-cp", JMMVM.parent / "share/jmmvm/jmmvm.jar", "-sourcepath", "lib", "-d", "out", "p/Outer.java")
        self.jar("--create", "--file", "tests.jar", "-C", "out", "p")
        # Only `out` has a result class of its own.
        for target, outcome in [("-cp out p.Outer", "42"), ("out/p/Outer$Adds.class", "42"), ("-jar tests.jar", "2"),
                                ("-cp tests.jar p.Outer.Adds", "2")]:
            self.stress("--max-executions=2", *target.split())
            self.assertEqual(counts(self.results()["Adds"]), {outcome: 2})

    def test_other_commands_compile_tests_too(self) -> None:
        self.assertIn("StoreBuffering$Plain", self.jmmvm("layout", SAMPLES / "jcstress" / "StoreBuffering.java").stdout)

    def test_ctrl_c_prints_what_was_found(self) -> None:
        command = [str(JMMVM), "stress", "--time-limit=1h", "--timeout=60", "--json=out.json", "--test=Announces",
                   str(INPUTS / "Failures.java")]
        with subprocess.Popen(command, cwd=self.folder, env=self.environment, stdout=subprocess.PIPE, text=True) as run:
            self.addCleanup(run.kill)
            while not (self.folder / "sampled").exists() and run.poll() is None:
                time.sleep(0.05)
            run.send_signal(signal.SIGINT)
            self.assertIn("then interrupted", run.communicate(timeout=TIMEOUT_SECONDS)[0])
        self.assertEqual(run.returncode, 130)
        self.assertTrue(self.report()["interrupted"])
        self.assertGreater(counts(self.results()["Announces"])["0"], 0)


class ProgramTest(StressCase):
    def test_outputs_and_statuses_are_counted(self) -> None:
        self.write("Turns.java", main_class("Turns", r"""
            int turn = 0;
            while (!new java.io.File("turn" + turn).createNewFile()) turn++;
            System.out.print(args[0] + (char) System.in.read());
            if (turn == 2) System.out.write(new byte[] {'"', (byte) 0xff, 0});
            if (turn == 3) System.exit(7);
            if (turn == 4) new Thread(() -> { assert false; }).start();"""))
        text = self.stress("--max-executions=5", "--timeout=60", "Turns.java", "a", stdin="b", status=1)
        self.assertEqual(counts(self.report(), "stdout"),
                         {"ab": 2, 'ab"\ufffd\0': 1, "exit 7": 1, "exception java.lang.AssertionError": 1})
        self.assert_in_order(text, "ab", "2", "40.00%", "ok", "\\x00", "FAILED: 2 of 5 runs")

    def test_a_hang_ends_the_run(self) -> None:
        self.write("Hang.java", main_class("Hang", "Thread.currentThread().join();"))
        self.stress("--timeout=200ms", "Hang.java", status=1)
        self.assertEqual(counts(self.report(), "stdout"), {"timeout": 1})

    def test_bad_command_lines(self) -> None:
        for arguments, status, problem in [
            ("", 2, "name a class"),
            ("--time-limit=0 Main", 2, "expected a positive time"),
            ("--max-executions=many Main", 2, "expected a positive whole number"),
            ("--json=missing/out.json Main", 1, "cannot write missing/out.json"),
            ("--test=One Main", 2, "no class with @JCStressTest in Main"),
            ("Main", 1, "Could not find or load main class Main"),
        ]:
            self.assertIn(problem, self.jmmvm("stress", *arguments.split(), status=status).stderr)
