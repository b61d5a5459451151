"""Seeded random litmus tests, interpreted and compiled on the real CPU, against complete searches of the models.

This is the check on the table in jit/compiler/ir/memory_order.h. Each test tempts the compiler: one actor reads a plain
field twice around an access that may acquire, or stores twice and then loads, which is where a barrier might go.
"""

import json
import os
import random

from support import CliTest

PROGRAMS = int(os.environ.get("JMMVM_RANDOM_PROGRAMS", "12"))
FIRST_SEED = int(os.environ.get("JMMVM_FIRST_SEED", "0"))

# A declaration, how to write {n}, and how to read into {r}.
MODES = {
    "volatile": ("volatile int {v};", "{v} = {n};", "{r} = {v};"),
    "lock": ("int {v};", "synchronized (this) {{ {v} = {n}; }}", "synchronized (this) {{ {r} = {v}; }}"),
    "release": ("int {v};", "{V}.setRelease(this, {n});", "{r} = (int) {V}.getAcquire(this);"),
    "fence": ("int {v};", "VarHandle.fullFence(); {V}.setOpaque(this, {n}); VarHandle.fullFence();",
              "{r} = (int) {V}.getOpaque(this); VarHandle.acquireFence();"),
    "update": ("int {v};", "{V}.getAndSet(this, {n});", "{r} = (int) {V}.getAndAdd(this, 0);"),
    "plain": ("int {v};", "{v} = {n};", "{r} = {v};"),
}
# Loads go to locals, so that no store to the result lies between them.
SHAPES = [
    ["write data, write x", "read data, read x, read data"],
    ["write x, write y, read z", "write z, read x, read y"],
    ["write data, write x, read y", "write y, read data, read x, read data"],
]


def litmus_test(seed: int) -> str:
    chance = random.Random(seed)
    usual = list(MODES)[seed % len(MODES)]
    modes = {name: usual if name == "x" or chance.random() < 0.7 else chance.choice(list(MODES)) for name in "xyz"}
    modes["data"] = "plain"
    members = [MODES[mode][0].format(v=name) for name, mode in modes.items()]
    members += [f'static final VarHandle {name.upper()} = handle(Seed{seed}.class, "{name}");'
                for name, mode in modes.items() if "{V}" in MODES[mode][1]]
    reads = 0
    for number, actor in enumerate(SHAPES[seed // len(MODES) % len(SHAPES)]):
        statements, results = [], []
        for action, name in map(str.split, actor.split(", ")):
            if action == "read":
                reads += 1
                statements.append(f"int r{reads};")
                results.append(f"r.r{reads} = r{reads};")
            statements.append(MODES[modes[name]][1 if action == "write" else 2]
                              .format(v=name, V=name.upper(), n=chance.randint(1, 3), r=f"r{reads}"))
        members.append(f"@Actor public void actor{number}(IIII_Result r) {{ {' '.join(statements + results)} }}")
    return (f"@JCStressTest @State @Outcome(expect = Expect.ACCEPTABLE) "
            f"public static class Seed{seed} {{ {' '.join(members)} }}\n")


class LitmusTest(CliTest):
    def test_interpreted_samples_are_within_tso_and_compiled_ones_within_jmm(self) -> None:
        self.write("Tests.java", f"""import java.lang.invoke.*; import org.openjdk.jcstress.annotations.*;
            import org.openjdk.jcstress.infra.results.IIII_Result;
            public class Tests {{
                static VarHandle handle(Class<?> holder, String name) {{
                    try {{ return MethodHandles.lookup().findVarHandle(holder, name, int.class); }}
                    catch (ReflectiveOperationException e) {{ throw new AssertionError(e); }}
                }}
                {"".join(map(litmus_test, range(FIRST_SEED, FIRST_SEED + PROGRAMS)))} }}""")
        self.jmmvm("stress", "--compare", "--max-executions=200000", "--time-limit=100", "--timeout=100",
                   "--json=out.json", "Tests.java")
        tests = json.loads((self.folder / "out.json").read_text())["tests"]
        self.assertEqual(len(tests), PROGRAMS)
        for test in tests:
            for tier, model in [("interpreted", "tso"), ("compiled", "jmm")]:
                with self.subTest(tier, test=litmus_test(int(test["name"].rpartition("Seed")[2]))):
                    self.assertIn({"memory": model, "complete": True}, test["searches"])
                    seen = {each["outcome"] for each in test["outcomes"] if each[tier] > 0}
                    self.assertTrue(seen)
                    self.assertLessEqual(seen, {each["outcome"] for each in test["outcomes"] if each["models"][model]})
