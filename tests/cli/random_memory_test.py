"""Seeded random programs over fields, arrays, views, buffers and the JDK's classes.

Whatever the CPU gives must be in a complete search under tso. A program that guards all its accesses must get no race,
and the same program without its guards must get one.
"""

import json
import os
import random
from typing import Any

from support import CliTest

PROGRAMS = int(os.environ.get("JMMVM_RANDOM_PROGRAMS", "12"))
FIRST_SEED = int(os.environ.get("JMMVM_FIRST_SEED", "0"))

# A declaration, then the ways to write {n} and to read an int.
VARIABLES = [
    ("int {v};", ["{v} = {n};"], ["{v}"]),
    ("final long[] {v} = new long[2];",
     ["{v}[1] = {n};", "Arrays.fill({v}, {n});", "System.arraycopy(new long[] {{{n}}}, 0, {v}, 1, 1);",
      "java.lang.reflect.Array.setInt({v}, 1, {n});"],
     ["(int) {v}[1]", "(int) {v}.clone()[1]", "(int) Arrays.copyOf({v}, 2)[1]"]),
    ("final byte[] {v} = new byte[8];", ["INTS.set({v}, 4, {n});"], ["(int) INTS.get({v}, 4)"]),
    ("final char[] {v} = {{'0'}};", ["\"{n}\".getChars(0, 1, {v}, 0);", "{v}[0] = '{n}';"],
     ["{v}[0] - '0'", "new String({v}).charAt(0) - '0'"]),
    ("final ByteBuffer {v} = ByteBuffer.allocate(8);", ["{v}.putShort(2, (short) {n});"], ["{v}.getShort(2)"]),
    ("final ByteBuffer {v} = ByteBuffer.allocateDirect(8);", ["{v}.putInt(4, {n});"],
     ["{v}.getInt(4)", "{v}.asIntBuffer().get(1)"]),
    ("final BitSet {v} = BitSet.valueOf(new long[] {{1}});", ["{v}.set({n});"], ["{v}.cardinality()"]),
    ("final List<Integer> {v} = new ArrayList<>(List.of(0));", ["{v}.set(0, {n});"], ["{v}.get(0)"]),
    ("final Map<String, Integer> {v} = new HashMap<>(Map.of(\"k\", 0));", ["{v}.put(\"k\", {n});"], ["{v}.get(\"k\")"]),
    ("final StringBuilder {v} = new StringBuilder(\"0\");", ["{v}.setCharAt(0, '{n}');"], ["{v}.charAt(0) - '0'"]),
]

GUARDS = [
    "synchronized (this) {{ {} }}",
    "lock.lock(); try {{ {} }} finally {{ lock.unlock(); }}",
    "permit.acquireUninterruptibly(); {} permit.release();",
    "while (!busy.compareAndSet(false, true)) Thread.onSpinWait(); {} busy.setRelease(false);",
    "map.compute(0, (key, value) -> {{ {} return 0; }});",
]

IMPORTS = "".join(f"import {package}.*;\n" for package in [
    "java.lang.invoke", "java.nio", "java.util", "java.util.concurrent", "java.util.concurrent.atomic",
    "java.util.concurrent.locks"])
INTS = "static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.nativeOrder());"


def random_actors(seed: int) -> tuple[str, list[list[str]]]:
    """The declarations of two variables, and two actors' statements. Each writes one and reads the other into `r`."""
    chance = random.Random(seed)
    kinds = {"a": VARIABLES[seed % len(VARIABLES)], "b": chance.choice(VARIABLES)}
    actors = []
    for number, (own, other) in enumerate([("a", "b"), ("b", "a")]):
        again = chance.choice("ab")
        statements = [chance.choice(kinds[own][1]).format(v=own, n=number + 1),
                      f"r.r{2 * number + 1} = {chance.choice(kinds[other][2]).format(v=other)};",
                      f"r.r{2 * number + 2} = {chance.choice(kinds[again][2]).format(v=again)};"]
        if chance.random() < 0.3:
            chance.shuffle(statements)
        actors.append(statements)
    return " ".join(kind[0].format(v=name) for name, kind in kinds.items()), actors


def jcstress_test(seed: int) -> str:
    members, actors = random_actors(seed)
    methods = " ".join(f"@Actor public void actor{number}(IIII_Result r) {{ {' '.join(statements)} }}"
                       for number, statements in enumerate(actors))
    return (f"@JCStressTest @State @Outcome(expect = Expect.ACCEPTABLE) "
            f"public static class Seed{seed} {{ {members} {methods} }}\n")


def program(name: str, seed: int, guard: str) -> str:
    members, actors = random_actors(seed)
    threads = ", ".join(f"new Thread(() -> {{ {' '.join(map(guard.format, statements))} }})" for statements in actors)
    return f"""{IMPORTS} public class {name} {{
        {INTS} {members}
        static class Result {{ int r1, r2, r3, r4; }}
        final Result r = new Result();
        final Lock lock = new ReentrantLock();
        final Semaphore permit = new Semaphore(1);
        final AtomicBoolean busy = new AtomicBoolean();
        final Map<Integer, Integer> map = new ConcurrentHashMap<>();
        void run() {{ for (Thread thread : List.of({threads})) thread.start(); }}
        public static void main(String[] args) {{ new {name}().run(); }}
    }}"""


class RandomMemoryTest(CliTest):
    seeds = range(FIRST_SEED, FIRST_SEED + PROGRAMS)

    def report(self, command: str, *arguments: str) -> Any:
        self.jmmvm(command, "--json=report.json", *arguments)
        return json.loads((self.folder / "report.json").read_text())

    def test_what_the_cpu_gives_is_in_a_complete_tso_search(self) -> None:
        self.write("Tests.java", f"""{IMPORTS} import org.openjdk.jcstress.annotations.*;
            import org.openjdk.jcstress.infra.results.IIII_Result;
            public class Tests {{ {INTS} {"".join(map(jcstress_test, self.seeds))} }}""")
        searched = self.report("explore", "--memory=tso", "--time-limit=500", "Tests.java")
        self.assertTrue(searched["complete"])
        sampled = self.report("stress", "-Xint", "--max-executions=5000", "--time-limit=100", "Tests.java")["tests"]
        self.assertEqual(len(sampled), PROGRAMS)
        for test in sampled:
            with self.subTest(test=jcstress_test(int(test["name"].rpartition("Seed")[2]))):
                allowed = {outcome["stdout"] for outcome in searched["outcomes"] if outcome["test"] == test["name"]}
                self.assertGreater(len(allowed), 1)
                self.assertLessEqual({outcome["outcome"] for outcome in test["outcomes"]}, allowed)

    def test_guarded_programs_have_no_race_and_unguarded_ones_have(self) -> None:
        sources = {f"Guarded{seed}": program(f"Guarded{seed}", seed, random.Random(seed).choice(GUARDS))
                   for seed in self.seeds}
        sources |= {f"Racy{seed}": program(f"Racy{seed}", seed, "{}") for seed in self.seeds}
        self.javac(*(self.write(f"{name}.java", source) for name, source in sources.items()))
        for name, source in sources.items():
            with self.subTest(program=source):
                for options in [["--seed=1"], ["--memory=jmm", "--reads=random"]]:
                    self.jmmvm("--races", *options, name, status=66 if name.startswith("Racy") else 0)
