"""`jmmvm explore` must find what the axioms of each model allow, on seeded random programs with modes and fences."""

import json
import os
import random
from dataclasses import replace
from functools import partial

import axiomatic
from axiomatic import Action, Outcome, Program
from support import CliTest

PROGRAMS = int(os.environ.get("JMMVM_RANDOM_PROGRAMS", "24"))
FIRST_SEED = int(os.environ.get("JMMVM_FIRST_SEED", "0"))

Threads = list[list[Action]]

# By the kind of variable, the ways to access it.
ACCESSES = {
    "plain": [("read", "plain"), ("write", "plain")],
    "volatile": [("read", "volatile"), ("write", "volatile")] * 3 + [("swap", "volatile")],
    "atomic": [("read", "opaque"), ("read", "acquire"), ("write", "opaque"), ("write", "release")] * 2
    + [("swap", "acquire"), ("swap", "release")],
}
METHODS = {"read": "get", "write": "set", "swap": "getAndSet"}
FENCES = {"acquire": "acquireFence", "release": "releaseFence", "volatile": "fullFence",
          "loadLoad": "loadLoadFence", "storeStore": "storeStoreFence"}
# The axioms take these two for no fence at all. They must allow no less than the next stronger kind does.
STRONGER = {"loadLoad": "acquire", "storeStore": "release"}


def read(variable: str, mode: str) -> Action:
    return Action("read", mode, variable)


def write(variable: str, mode: str, value: int) -> Action:
    return Action("write", mode, variable, value)


# Shapes that a few random programs would seldom hit.
CLASSICS: list[Threads] = [
    # Coherence order need not follow the order in which the writes were made.
    [[write("x", "opaque", 1), write("y", "release", 2), read("y", "opaque")],
     [write("y", "opaque", 3), write("x", "release", 4), read("x", "opaque")]],
    # Store buffering, with weak updates for its reads.
    [[write("x", "opaque", 1), Action("swap", "acquire", "y", 2)],
     [write("y", "opaque", 3), Action("swap", "acquire", "x", 4)]],
    # An update passes on a release, and a write does not.
    [[write("x", "plain", 1), write("y", "release", 2)], [Action("swap", "acquire", "y", 3)],
     [read("y", "acquire"), read("x", "plain")]],
    [[write("x", "plain", 1), write("y", "release", 2)], [read("y", "opaque"), write("y", "opaque", 3)],
     [read("y", "acquire"), read("x", "plain")]],
    # Message passing through fences.
    [[write("x", "plain", 1), Action("fence", "release"), write("y", "plain", 2)],
     [read("y", "plain"), Action("fence", "acquire"), read("x", "plain")]],
    [[write("x", "plain", 1), Action("fence", "storeStore"), write("y", "opaque", 2)],
     [read("y", "opaque"), Action("fence", "loadLoad"), write("x", "plain", 3), read("x", "plain")]],
]


def random_threads(seed: int) -> Threads:
    chance = random.Random(seed)
    kinds = {variable: chance.choice(["plain", "plain", "atomic", "atomic", "volatile"]) for variable in "xy"}
    values = iter(range(1, 10))

    def thread(length: int) -> list[Action]:
        actions: list[Action] = []
        variable = chance.choice("xy")
        for position in range(length):
            if position > 0 and chance.random() < 0.3:
                actions.append(Action("fence", chance.choice(list(FENCES))))
            if chance.random() < 0.75:
                variable = "x" if variable == "y" else "y"
            # Reordering shows most where a thread writes first and reads later.
            wanted = "write" if position == 0 else "read"
            ways = ACCESSES[kinds[variable]]
            kind, mode = chance.choice(ways + [way for way in ways if way[0] == wanted])
            actions.append(Action(kind, mode, variable, 0 if kind == "read" else next(values)))
        return actions

    return [thread(length) for length in chance.choice([[3, 3], [3, 3], [4, 2], [2, 2, 2]])]


def java_source(name: str, threads: Threads) -> str:
    results: list[str] = []

    def statement(action: Action) -> str:
        if action.kind == "fence":
            return f"VarHandle.{FENCES[action.mode]}();"
        is_unnamed = action.mode == "plain" or (action.kind, action.mode) == ("swap", "volatile")
        method = METHODS[action.kind] + ("" if is_unnamed else action.mode.title())
        call = f"{action.variable.upper()}.{method}({action.value if action.writes else ''});"
        if not action.reads:
            return call
        results.append(f"r{len(results)}")
        return f"{results[-1]} = (int) {call}"

    bodies = ", ".join(f"new Thread(() -> {{ {' '.join(map(statement, thread))} }})" for thread in threads)
    return f"""import java.lang.invoke.*;
        public class {name} {{
            static int x, y{"".join(f", {result}" for result in results)};
            static final VarHandle X = handle("x"), Y = handle("y");
            static VarHandle handle(String name) {{
                try {{ return MethodHandles.lookup().findStaticVarHandle({name}.class, name, int.class); }}
                catch (ReflectiveOperationException e) {{ throw new AssertionError(e); }}
            }}
            public static void main(String[] args) throws InterruptedException {{
                Thread[] threads = {{{bodies}}};
                for (Thread thread : threads) thread.start();
                for (Thread thread : threads) thread.join();
                System.out.println(""{"".join(f' + " " + {result}' for result in results)});
            }}
        }}"""


def strengthened(threads: Threads) -> Threads:
    return [[replace(action, mode=STRONGER.get(action.mode, action.mode)) for action in thread] for thread in threads]


def fences_plain_read(threads: Threads) -> bool:
    return any(first.reads and first.mode == "plain" and later.kind == "fence" and later.acquires
               for thread in threads for index, first in enumerate(thread) for later in thread[index:])


class AxiomaticTest(CliTest):
    def explore(self, name: str) -> dict[str, set[Outcome]]:
        self.jmmvm("explore", "--memory=all", "--time-limit=500", "--json=found.json", name)
        found: dict[str, set[Outcome]] = {}
        for outcome in json.loads((self.folder / "found.json").read_text())["outcomes"]:
            found.setdefault(outcome["memory"], set()).add(tuple(map(int, outcome["stdout"].split())))
        return found

    def test_the_axioms_give_the_textbook_results(self) -> None:
        def store_buffering(mode: str) -> Program:
            return Program([[write("x", mode, 1), read("y", mode)], [write("y", mode, 1), read("x", mode)]])

        passing = Program([[write("x", "plain", 1), write("y", "plain", 1)], [read("y", "plain"), read("x", "plain")]])
        for program, outcome, wanted in [(store_buffering("plain"), (0, 0), [False, True, True]),
                                         (store_buffering("volatile"), (0, 0), [False, False, False]),
                                         (passing, (1, 0), [False, False, True])]:
            self.assertEqual([outcome in program.outcomes(axiomatic.sc), outcome in program.outcomes(axiomatic.tso),
                              outcome in program.outcomes(axiomatic.jmm)], wanted)

    def test_explore_agrees_with_the_axioms(self) -> None:
        programs = {f"Classic{number}": threads for number, threads in enumerate(CLASSICS)}
        programs |= {f"Random{seed}": random_threads(seed) for seed in range(FIRST_SEED, FIRST_SEED + PROGRAMS)}
        self.javac(*(self.write(f"{name}.java", java_source(name, threads)) for name, threads in programs.items()))
        reordering = 0
        for name, threads in programs.items():
            with self.subTest(program=java_source(name, threads)):
                found = self.explore(name)
                program = Program(threads)
                self.assertEqual(found["sc"], program.outcomes(axiomatic.sc))
                self.assertEqual(found["tso"], program.outcomes(axiomatic.tso))
                self.assertLessEqual(found["tso"], found["weak"])
                self.assertLessEqual(found["weak"], found["jmm"])
                # An acquire fence makes the plain reads on its two sides coherent. The JLS has no word on that.
                self.assertLessEqual(found["jmm"], program.outcomes(axiomatic.jmm))
                least = partial(axiomatic.jmm, are_plain_reads_coherent=fences_plain_read(strengthened(threads)))
                self.assertLessEqual(Program(strengthened(threads)).outcomes(least), found["jmm"])
                reordering += found["jmm"] != found["sc"]
        self.assertGreater(reordering, len(programs) // 4)
