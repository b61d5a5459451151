"""--memory=weak, and the views of its caches: --trace=cache and --stats=cache."""

import json
import random
import re

from support import SAMPLES, CliTest

MESSAGE_PASSING = SAMPLES / "MessagePassing.java"
STALE_READ = "flag = 1, data = 0\n"
MESSAGES = {"Read", "Read Response", "Invalidate", "Invalidate Ack", "Read Invalidate", "Writeback"}


def two_threads(members: str, first: str, second: str, before: str = "") -> str:
    """The source of a class Main whose threads t1 and t2 run the two bodies."""
    return f"""import java.lang.invoke.VarHandle;
        public class Main {{
            {members}
            public static void main(String[] args) throws Exception {{
                {before}
                Thread t1 = new Thread(() -> {{ {first} }}, "t1"), t2 = new Thread(() -> {{ {second} }}, "t2");
                t1.start(); t2.start(); t1.join(); t2.join();
            }}
        }}"""


def repeated(statement: str, times: int = 3000) -> str:
    return f"for (int i = 0; i < {times}; i++) {{ {statement} }}"


class MessagePassingTest(CliTest):
    def tokens(self, fenced: str, model: str = "weak") -> dict[str, str]:
        """The replay token of each output."""
        self.jmmvm("explore", f"--memory={model}", "--json=found.json", MESSAGE_PASSING, fenced)
        found = json.loads((self.folder / "found.json").read_text())
        self.assertTrue(found["complete"])
        return {outcome["stdout"]: outcome["replay"] for outcome in found["outcomes"]}

    def trace_of_stale_read(self, fenced: str) -> str:
        done = self.jmmvm("--trace=cache", f"--replay={self.tokens(fenced)[STALE_READ]}", MESSAGE_PASSING, fenced)
        self.assertEqual(done.stdout, STALE_READ)
        return done.stderr

    def test_the_stale_read_needs_weak_and_a_missing_fence(self) -> None:
        ordinary = {"flag = 0, data = 0\n", "flag = 0, data = 42\n", "flag = 1, data = 42\n"}
        self.assertEqual(set(self.tokens("none")), ordinary | {STALE_READ})
        self.assertEqual(set(self.tokens("both")), ordinary)
        self.assertEqual(set(self.tokens("none", "tso")), ordinary)

    def test_with_the_writers_fence_the_invalidate_queue_is_to_blame(self) -> None:
        trace = self.trace_of_stale_read("writer")
        self.assertRegex(trace, r"(?s)StoreStore barrier.*1 buffered store must drain before any later one"
                                r".*main M -> S\*.*\[main\] read \S+data = 0 at \S+ STALE: hit in S\*")
        self.assertNotIn("OVERTAKING", trace)

    def test_with_the_readers_fence_the_store_buffer_is_to_blame(self) -> None:
        self.assert_in_order(self.trace_of_stale_read("reader"), "flag = 1, OVERTAKING 1 older store",
                             "LoadLoad barrier", "STALE")


class TraceTest(CliTest):
    def check_states(self, trace: str) -> None:
        """Each change starts where the last one ended, and an owner is alone."""
        states: dict[str, dict[str, str]] = {}
        for line, changes in re.findall(r"^    line (0x[0-9a-f]+): (.*?)(?:, with a Writeback)?$", trace, re.M):
            self.assertEqual(int(line, 16) % 64, 0)
            copies = states.setdefault(line, {})
            for change in changes.split(", "):
                thread, first, *rest = change.replace(" ->", "").split()
                self.assertEqual(copies.get(thread, first), first, f"{line}: {changes}")
                copies[thread] = rest[-1]
            current = [state for state in copies.values() if state in ("M", "E", "S")]
            self.assertTrue(len(current) <= 1 or set(current) == {"S"}, f"{line}: {copies}")

    def check_values(self, trace: str) -> None:
        """Each read saw what its explanation says that it must have."""
        coherent: dict[str, str] = {}
        buffered: dict[tuple[str, str], list[str]] = {}
        for step in re.finditer(r"^\[(\w+)\] ([a-z ]+) (Main\.\w+) = (\d+)(.*)", trace, re.M):
            thread, action, name, value, effect = step.groups()
            own = buffered.setdefault((thread, name), [])
            if "into the store buffer" in effect:
                own.append(value)
            elif not action.endswith("read"):
                self.assertEqual(own.pop(0) if "drain" in action else value, value, step[0])
                coherent[name] = value
            elif own or "forwarded" in effect:
                self.assertIn("forwarded", effect)
                self.assertEqual(own[-1:], [value], step[0])
            else:
                is_told_old = re.search("STALE: (hit|as if|a working copy)", effect) is not None
                self.assertEqual(value != coherent.get(name, "0"), is_told_old, step[0])

    def test_the_story_agrees_with_every_read(self) -> None:
        chance = random.Random(1)
        names = [f"v{i}" for i in range(20)]

        def statement(value: int) -> str:
            name = chance.choice(names[:3] + names[-2:])
            rare = ["VarHandle.storeStoreFence();", "VarHandle.loadLoadFence();", "VarHandle.fullFence();",
                    f"flag = {value};", "seen = flag;", "synchronized (Main.class) {}"]
            return chance.choices([f"{name} = {value};", f"seen = {name};", chance.choice(rare)], [4, 6, 1])[0]

        # Without loops nothing is folded.
        first, second = ("long seen;" + "\n".join(map(statement, range(base, base + 300))) for base in (1, 1001))
        members = f"static long {', '.join(names)}; static volatile long flag;"
        self.write("Main.java", two_threads(members, first, second))
        told = {}
        for model in ["sc", "tso", "weak", "jmm"]:
            traces = [self.jmmvm(f"--memory={model}", f"--seed={seed}", "--trace=cache", "Main.java").stderr
                      for seed in range(7 if model == "weak" else 3)]
            for trace in traces:
                self.check_states(trace)
                self.check_values(trace)
            told[model] = "".join(traces)

        self.assertEqual(set(re.findall(r"(?:bus:|;) ([A-Z][A-Za-z ]+) from", told["weak"])), MESSAGES)
        for phrase, models in [("STALE", "tso weak jmm"), ("forwarded", "tso weak"), ("it first drained", "tso weak"),
                               ("still in t1's store buffer", "tso weak"),
                               ("OVERTAKING", "weak"), ("STALE: hit in S*", "weak"), ("prefetched", "weak"),
                               ("it first applied", "weak"), ("a working copy", "jmm"), ("has no caches", "jmm")]:
            self.assertEqual([model for model, text in told.items() if phrase in text], models.split(), phrase)

    def test_locked_instructions_drain_the_buffer_and_take_the_line(self) -> None:
        members = "static int x; static final java.util.concurrent.atomic.AtomicInteger n = " \
                  "new java.util.concurrent.atomic.AtomicInteger();"
        body = "n.compareAndSet(0, 1); n.compareAndSet(0, 2); synchronized (Main.class) { x = 1; }"
        self.write("Main.java", two_threads(members, body, ""))
        self.assertRegex(self.jmmvm("--trace=cache", "Main.java").stderr,
                         r"(?s)atomic update Main.n.value = 1 at \S+ locked instruction"
                         r".*failed CAS finds Main.n.value = 1 at \S+ locked instruction; the core owns the line"
                         r".*\] lock Main.class at \S+ locked instruction on the mark word"
                         r".*drains? Main.x = 1.*unlock Main.class")

    def test_loops_are_folded_and_filtered_into_a_file(self) -> None:
        members = "static class A { int x; } static class B { int y; } static final A a = new A();" \
                  "static final B b = new B();"
        self.write("Main.java", two_threads(members, repeated("a.x++;"), repeated("a.x++; b.y++;")))
        done = self.jmmvm("--memory=weak", "--trace=cache,locks", "--trace-filter=A", "--trace-file=t", "Main.java")
        self.assertEqual(done.stderr, "")
        trace = (self.folder / "t").read_text()
        self.assert_in_order(trace, "holds Main.a.x", "more steps like its earlier ones")
        self.assertNotIn(".y", trace)
        self.assertLess(trace.count("\n"), 500)


class StatisticsTest(CliTest):
    def statistics(self, members: str, first: str, second: str, *options: str) -> str:
        self.write("Main.java", two_threads(members, first, second))
        return self.jmmvm("--stats=cache", *options, "Main.java").stderr

    def test_the_sample_is_flagged_unpadded_and_clean_padded(self) -> None:
        unpadded, padded = (self.jmmvm("--stats=cache", SAMPLES / "FalseSharing.java", which).stderr
                            for which in ["unpadded", "padded"])
        self.assertRegex(unpadded, r"False sharing: \S+Unpadded#\d.left and \S+Unpadded#\d.right .*\n  Fix: put 64")
        self.assertIn("No line is falsely shared", padded)
        self.assertNotIn("sharing", padded)

    def test_one_counter_is_true_sharing_under_every_model(self) -> None:
        for model in ["sc", "tso", "weak", "jmm"]:
            text = self.statistics("static volatile int n;", repeated("n++;"), repeated("n++;"), f"--memory={model}")
            self.assert_in_order(text, "No line is falsely shared", "True sharing: threads pass Main.n to")

    def test_a_reader_suffers_from_its_neighbour(self) -> None:
        # Of three adjacent ints, the middle one shares a line with at least one of the others.
        text = self.statistics("static int a, limit, b;", repeated("a = i; b = i;"), repeated("int seen = limit;"))
        self.assert_in_order(text, "Main.limit: read by t2", "False sharing:", "an object of its own")

    def test_elements_are_followed_through_collections(self) -> None:
        members = "static final int[] slots = new int[64];"
        collecting = repeated("slots[32]++; if (i % 1000 == 500) System.gc();")
        text = self.statistics(members, collecting, repeated("slots[33]++;"))
        self.assertEqual(text.count("False sharing: Main.slots[32] and Main.slots[33]"), 1, text)
        self.assertIn("at least 16 indices apart", text)

    def test_neighbouring_objects_are_flagged_until_they_are_contended(self) -> None:
        # Of three small objects in a row, the middle one shares a line with at least one of the others.
        members = """@jdk.internal.vm.annotation.Contended static class Slot { volatile int value; }
                     static final Slot a = new Slot(), b = new Slot(), c = new Slot();"""
        bodies = repeated("a.value = i; c.value = i;"), repeated("b.value = i;")
        self.assert_in_order(self.statistics(members, *bodies), "False sharing:", "Main.b.value", "Pad their class")
        self.assertNotIn("sharing", self.statistics(members, *bodies, "-XX:-RestrictContended"))

    def test_the_hottest_line_comes_first_among_very_many(self) -> None:
        members = "static final long[] big = new long[8 * 20000]; static volatile int hot;"
        body = repeated("big[8 * i] = i; hot++;", 20000)
        text = self.statistics(members, body, body)
        self.assertRegex(text, r"variables\n.* true sharing +Main.hot: written by t1, t2")
        self.assertIn("All other lines", text)


class SamplesTest(CliTest):
    def test_each_reports_what_it_measured(self) -> None:
        cases: list[tuple[str, list[str], str]] = [
            ("FalseSharing", [], r"^unpadded: +([\d.]+ ns a write|the two threads did not).*\npadded: "),
            ("WriteCombining", ["10000"], r"^one loop.* ns a store\ntwo loops.* ns a store\n.* times as long: "),
            ("LockComparison", ["2000"], r"\nsynchronized( +\d+){3}\nReentrantLock( +\d+){3}\nCAS( +\d+){3}\n$"),
        ]
        for sample, arguments, pattern in cases:
            self.assertRegex(self.jmmvm(SAMPLES / f"{sample}.java", *arguments).stdout, pattern)
