"""`explore --reads=future` must find what a brute-force reading of JLS 17.4.8 allows, on seeded random programs.

The reading shares nothing with the search. It lists every well-formed execution, those out of thin air too, and tries
every sequence of commits for each. The programs have only plain variables, so happens-before is program order after
the initial writes, and rules 3, 8 and 9 have nothing to say.
"""

import itertools
import json
import os
import random
from collections.abc import Iterator
from typing import NamedTuple

from support import CliTest

PROGRAMS = int(os.environ.get("JMMVM_RANDOM_PROGRAMS", "24"))
FIRST_SEED = int(os.environ.get("JMMVM_FIRST_SEED", "0"))
VALUES = range(3)
INITIAL = -1  # The thread that makes the initial writes.


class Statement(NamedTuple):
    """`r = variable`, or `if (guard) variable = value`. Both expressions read the same in Java and in Python."""
    variable: str
    value: str = ""
    guard: str = "0 == 0"


class Action(NamedTuple):
    """A thread reads a variable at most once, and writes it at most once. So this names an action in any execution."""
    thread: int
    is_write: bool
    variable: str


class Execution(NamedTuple):
    values: dict[Action, int]  # In program order, for each thread.
    seen: dict[Action, Action]

    def happens_before(self, first: Action, second: Action) -> bool:
        order = list(self.values)
        return first.thread in (INITIAL, second.thread) and order.index(first) < order.index(second)

    def may_see(self, read: Action, write: Action) -> bool:
        writes = [each for each in self.values if each.is_write and each.variable == read.variable]
        return (write in writes and self.values[write] == self.values[read] and not self.happens_before(read, write)
                and not any(self.happens_before(write, each) and self.happens_before(each, read) for each in writes))

    def outcome(self) -> tuple[int, ...]:
        return tuple(value for action, value in self.values.items() if not action.is_write)


Threads = list[list[Statement]]


def runs(thread: int, statements: list[Statement]) -> Iterator[dict[Action, int]]:
    """What the thread does alone, for any values that its reads might return."""
    for returned in itertools.product(VALUES, repeat=sum(not each.value for each in statements)):
        actions: dict[Action, int] = {}
        left, last = iter(returned), 0
        for variable, value, guard in statements:
            if not value:
                last = actions[Action(thread, False, variable)] = next(left)
            elif eval(guard, {"r": last}):
                actions[Action(thread, True, variable)] = eval(value, {"r": last})
        yield actions


def well_formed_executions(threads: Threads) -> Iterator[Execution]:
    for parts in itertools.product(*itertools.starmap(runs, enumerate(threads))):
        values = {Action(INITIAL, True, variable): 0 for variable in "xy"}
        for part in parts:
            values |= part
        reads = [action for action in values if not action.is_write]
        choices = [[write for write in values if Execution(values, {}).may_see(read, write)] for read in reads]
        for writes in itertools.product(*choices):
            yield Execution(values, dict(zip(reads, writes)))


def next_commits(final: Execution, committed: frozenset[Action], justifying: Execution) -> Iterator[frozenset[Action]]:
    def is_kept(action: Action) -> bool:  # Rules 1 and 4. Rule 2 always holds, since statements keep their order.
        return action in justifying.values and (not action.is_write
                                                or justifying.values[action] == final.values[action])

    if not all(map(is_kept, committed)):
        return
    for read, write in justifying.seen.items():  # Rules 5 and 6.
        if not (write == final.seen[read] if read in committed else justifying.happens_before(write, read)):
            return
    ready = [action for action in final.values if action not in committed and is_kept(action)
             and (action.is_write or {justifying.seen[action], final.seen[action]} <= committed)]  # Rule 7.
    for size in range(1, len(ready) + 1):
        yield from map(committed.union, itertools.combinations(ready, size))


def is_legal(final: Execution, executions: list[Execution]) -> bool:
    waiting = [frozenset(action for action in final.values if action.thread == INITIAL)]
    reached = set(waiting)
    while waiting:
        committed = waiting.pop()
        new = {larger for each in executions for larger in next_commits(final, committed, each)} - reached
        reached |= new
        waiting += new
    return frozenset(final.values) in reached


def legal_outcomes(threads: Threads) -> set[tuple[int, ...]]:
    executions = list(well_formed_executions(threads))
    return {each.outcome() for each in executions if is_legal(each, executions)}


def random_threads(seed: int) -> Threads:
    chance = random.Random(seed)

    def write(variable: str) -> Statement:
        return Statement(variable, chance.choice(["1", "2", "r", "r", "(r + 1) % 3"]),
                         chance.choice(["0 == 0"] * 6 + ["r == 0", "r == 1", "r != 1", "r != 2"]))

    def thread(first: str, second: str) -> list[Statement]:
        statements = [Statement(first), write(second)]
        if chance.random() < 0.5:
            statements.insert(chance.randrange(3), chance.choice([write(first), Statement(second)]))
        return statements

    threads = [thread("x", "y"), thread("y", "x")]
    if chance.random() < 0.3:
        threads.append([Statement(chance.choice("xy"), chance.choice("12"))])
    return threads


def java_source(name: str, threads: Threads) -> str:
    results: list[str] = []

    def code(statement: Statement) -> str:
        if statement.value:
            return f"if ({statement.guard}) {statement.variable} = {statement.value};"
        results.append(f"r{len(results)}")
        return f"{results[-1]} = r = {statement.variable};"

    bodies = ", ".join(f"new Thread(() -> {{ int r = 0; {' '.join(map(code, thread))} }})" for thread in threads)
    return f"""public class {name} {{
            static int x, y, {", ".join(results)};
            public static void main(String[] args) throws InterruptedException {{
                Thread[] threads = {{{bodies}}};
                for (Thread thread : threads) thread.start();
                for (Thread thread : threads) thread.join();
                System.out.println({' + " " + '.join(results)});
            }}
        }}"""


class CausalityTest(CliTest):
    def test_the_rules_allow_load_buffering_and_forbid_thin_air(self) -> None:
        copy = [Statement("y"), Statement("x", "r")]
        self.assertIn((1, 1), legal_outcomes([[Statement("x"), Statement("y", "1")], copy]))
        self.assertEqual({(0, 0)}, legal_outcomes([[Statement("x"), Statement("y", "r")], copy]))

    def test_explore_agrees_with_the_rules(self) -> None:
        programs = {f"Random{seed}": random_threads(seed) for seed in range(FIRST_SEED, FIRST_SEED + PROGRAMS)}
        self.javac(*(self.write(f"{name}.java", java_source(name, threads)) for name, threads in programs.items()))
        justified = 0
        for name, threads in programs.items():
            with self.subTest(program=java_source(name, threads)):
                self.jmmvm("explore", "--reads=future", "--time-limit=500", "--json=found.json", name)
                report = json.loads((self.folder / "found.json").read_text())
                found = {tuple(map(int, outcome["stdout"].split())) for outcome in report["outcomes"]}
                self.assertEqual((found, report["complete"]), (legal_outcomes(threads), True))
                later = [outcome for outcome in report["outcomes"] if "justification" in outcome]
                for outcome in later[:1]:
                    replay = self.jmmvm(f"--replay={outcome['replay']}", name)
                    self.assertEqual(replay.stdout, outcome["stdout"])
                justified += bool(later)
        self.assertGreater(justified, len(programs) // 8)
