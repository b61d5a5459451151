"""The reduced search must find exactly what trying every interleaving finds, on seeded random programs."""

import json
import os
import random
from typing import Any

from support import CliTest

PROGRAMS = int(os.environ.get("JMMVM_RANDOM_PROGRAMS", "16"))
FIRST_SEED = int(os.environ.get("JMMVM_FIRST_SEED", "0"))
MOST_UNREDUCED = 2_500  # Beyond these executions, the reduced search must still have all that they found.
MODELS = ["sc", "tso", "weak", "jmm"]

# Each {r} is the thread's result, which only it writes; {n} is a small number.
SIMPLE = ["x = {n};", "y = {n};", "v = {n};", "{r} = x;", "{r} = y;", "{r} = v;"]
RARE = ["{r} = a.compareAndSet(0, {n}) ? 1 : 0;", "{r} = a.getAndAdd({n});", "a.lazySet({n});", "{r} = a.getAcquire();",
        "if (x == 1) y = {n};", "VarHandle.fullFence();", "VarHandle.storeStoreFence();", "VarHandle.loadLoadFence();",
        "{r} = permits.tryAcquire() ? 1 : 0;", "synchronized (left) {{ left.notify(); }}",
        "synchronized (left) {{ if (x == 0) left.wait(); }}", "synchronized (left) {{ if (x == 0) left.wait(1); }}",
        "synchronized (left) {{ synchronized (left) {{ x = {n}; }} }}",
        "synchronized (left) {{ synchronized (right) {{ }} }}", "synchronized (right) {{ synchronized (left) {{ }} }}",
        "other.interrupt();", "{r} = other.isAlive() ? 1 : 0;", "LockSupport.unpark(other);", "LockSupport.park();",
        "{r} = Lazy.value;", "Runtime.getRuntime().halt({n});"]

TEMPLATE = """
import java.lang.invoke.VarHandle;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

public class {name} {{
    static int x, y, childResult, thirdResult;
    static volatile int v;
    static final AtomicInteger a = new AtomicInteger();
    static final Semaphore permits = new Semaphore(1);
    static final Object left = new Object(), right = new Object();
    static final Thread child = new Thread({name}::child), parent = Thread.currentThread();

    static class Lazy {{ static final int value = x; }}

    static void mayBeInterrupted() throws InterruptedException {{ }}

    static void child() {{
        Thread other = parent;
        int r0 = 0, r1 = 0, r2 = 0;
        try {{ {child} mayBeInterrupted(); }} catch (InterruptedException e) {{ r0 = 9; }}
        childResult = 100 * r0 + 10 * r1 + r2;
    }}

    static void third() {{
        Thread other = child;
        int r0 = 0;
        try {{ {third} mayBeInterrupted(); }} catch (InterruptedException e) {{ r0 = 9; }}
        thirdResult = r0;
    }}

    public static void main(String[] args) {{
        Thread other = child;
        int r0 = 0, r1 = 0, r2 = 0;
        Thread third = new Thread({name}::third);
        child.start();
        if ({has_third}) third.start();
        try {{ {parent} child.join(); if ({has_third}) third.join(); }}
        catch (InterruptedException e) {{ return; }}
        System.out.println(r0 + " " + r1 + " " + r2 + " " + childResult + " " + thirdResult + " " + x + y + v);
    }}
}}
"""


def random_program(seed: int) -> str:
    chance = random.Random(seed)

    def statement(index: int) -> str:
        text = chance.choice(SIMPLE if chance.random() < 0.6 else RARE).format(r=f"r{index}", n=chance.randint(1, 2))
        return f"synchronized (left) {{ {text} }}" if chance.random() < 0.15 else text

    def body(length: int) -> str:
        return " ".join(statement(index) for index in range(length))

    # Without reduction, a third thread is affordable only with fewer statements and no store buffers.
    if MODELS[seed % len(MODELS)] in ("sc", "jmm") and chance.random() < 0.5:
        return TEMPLATE.format(name=f"Random{seed}", child=body(2), parent=body(1), third=body(1), has_third="true")
    return TEMPLATE.format(name=f"Random{seed}", child=body(chance.randint(2, 3)), parent=body(chance.randint(2, 3)),
                           third="", has_third="false")


class ReductionTest(CliTest):
    def search(self, name: str, *options: str) -> tuple[Any, set[tuple[str, str, int]]]:
        self.jmmvm_with_any_status("explore", *options, "--time-limit=500", "--json=found.json", name)
        report = json.loads((self.folder / "found.json").read_text())
        return report, {(each["stdout"], each["status"], each["exit_status"]) for each in report["outcomes"]}

    def test_reduction_loses_and_adds_no_outcome(self) -> None:
        seeds = range(FIRST_SEED, FIRST_SEED + PROGRAMS)
        self.javac(*(self.write(f"Random{seed}.java", random_program(seed)) for seed in seeds))
        reduced_total = unreduced_total = exhausted = 0
        for seed in seeds:
            memory = f"--memory={MODELS[seed % len(MODELS)]}"
            with self.subTest(seed=seed, program=random_program(seed), memory=memory):
                reduced, outcomes = self.search(f"Random{seed}", memory, "--strategy=dpor")
                unreduced, wanted = self.search(f"Random{seed}", memory, "--strategy=unreduced",
                                                f"--max-executions={MOST_UNREDUCED}")
                self.assertTrue(reduced["complete"], reduced)
                self.assertEqual(outcomes, wanted if unreduced["complete"] else outcomes | wanted)
                stateful, remembered = self.search(f"Random{seed}", memory, "--strategy=stateful")
                self.assertTrue(stateful["complete"], stateful)
                self.assertEqual(remembered, outcomes)
                exhausted += unreduced["complete"]
                reduced_total += reduced["executions"]
                unreduced_total += unreduced["executions"]
        self.assertGreater(exhausted, PROGRAMS * 2 // 3)
        self.assertLess(3 * reduced_total, unreduced_total)
