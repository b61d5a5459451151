"""The template interpreter's machine code, as Capstone decodes it from where it runs, and the listings that show it."""

import re
from itertools import takewhile

from support import SAMPLES, CliTest, main_class

INSTRUCTION = re.compile(r"^ +0x[0-9a-f]{8}  (.*)$", re.M)
TEMPLATE_TITLE = re.compile(r"^(.*)  \[\d+ bytes\]$", re.M)
BYTECODE_LINE = re.compile(r"^ +\d+: (.*)$", re.M)
STORE_LOAD = "lock addl $0, -0x40(%rsp)"

COUNTER = """\
import java.util.concurrent.atomic.AtomicInteger;

public class Counter {
    static volatile int published;
    int plain;

    int plain() { return plain; }
    void increment() {
        plain++;
        published = plain(); // Publishes it.
    }
    void unused() { plain--; }

    public static void main(String[] args) {
        Counter counter = new Counter();
        for (int i = 0; i < 5000; i++) counter.increment();
        AtomicInteger atomic = new AtomicInteger();
        atomic.compareAndSet(atomic.incrementAndGet(), 7);
        System.out.println("total " + published);
    }
}
"""


def sections(heading: re.Pattern[str], text: str) -> list[tuple[str, str]]:
    """Each heading with the text under it."""
    parts = heading.split(text)
    return list(zip(parts[1::2], parts[2::2]))


def instructions(code: str) -> list[str]:
    return INSTRUCTION.findall(code)


def atomics(code: list[str]) -> list[str]:
    """The mnemonics of the locked instructions. xchg with memory needs no prefix to be one."""
    return [found[0] for line in code if (found := re.match(r"lock \w+|xchg\w*|mfence", line))]


def straight_path(code: str) -> list[str]:
    """What runs up to the next dispatch if no conditional jump is taken."""
    return list(takewhile(lambda line: not line.startswith("jmp"), instructions(code)))


def listed_methods(listing: str) -> list[str]:
    return re.findall(r"^== ([^(\n]+)\(", listing, re.M)


class GeneratedCodeTest(CliTest):
    def templates(self, *arguments: str) -> dict[str, str]:
        templates = dict(sections(TEMPLATE_TITLE, self.jmmvm("asm", *arguments).stdout))
        self.assertTrue(templates)
        return templates

    def test_store_load_barrier_is_on_the_volatile_path_only(self) -> None:
        templates = self.templates()
        fenced = {name for name, code in templates.items() if STORE_LOAD in instructions(code)}
        wanted = {name for name in templates if re.search(r"^put\w+ \w+, volatile|put volatile|fullFence", name)}
        self.assertEqual(fenced, wanted)
        self.assertEqual(len(fenced), 2 * 9 + 3 + 1)  # Fields of each type, Unsafe's three widths, and the fence.
        for name in fenced:
            self.assertEqual(atomics(straight_path(templates[name])), ["lock addl"], name)

    def test_store_load_barrier_follows_the_store(self) -> None:
        path = straight_path(self.templates("volatile")["putfield int, volatile (slot, slot)"])
        self.assertRegex(path[path.index(STORE_LOAD) - 1], r"^movl %\w+, \(%\w+, %\w+\)$")

    def test_plain_accesses_and_volatile_loads_lock_nothing(self) -> None:
        for name, code in self.templates("getfield", "getstatic", "putfield", "putstatic", "aastore").items():
            if not re.match(r"put.*volatile", name):
                self.assertEqual(atomics(instructions(code)), [], name)

    def test_barriers_are_named(self) -> None:
        templates = self.templates("volatile", "return")
        self.assert_in_order(templates["getfield int, volatile (slot)"], "LoadLoad", "LoadStore")
        self.assert_in_order(templates["putfield int, volatile (slot, slot)"], "StoreStore", "StoreLoad", STORE_LOAD)
        self.assertIn("StoreStore", templates["return, from a constructor with final fields"])

    def test_atomic_updates_are_one_inline_instruction(self) -> None:
        found = {re.search(r"Unsafe\.(\w+ \w+)", name)[1]: atomics(straight_path(code))  # type: ignore[index]
                 for name, code in self.templates("cas").items()}
        self.assertEqual(found, {
            "compareAndSet int": ["lock cmpxchgl"], "compareAndSet long": ["lock cmpxchgq"],
            "compareAndSet reference": ["lock cmpxchgl"],
            "compareAndExchange int": ["lock cmpxchgl"], "compareAndExchange long": ["lock cmpxchgq"],
            "compareAndExchange reference": ["lock cmpxchgl"],
            "getAndAdd int": ["lock xaddl"], "getAndAdd long": ["lock xaddq"],
            "getAndSet int": ["xchgl"], "getAndSet long": ["xchgq"], "getAndSet reference": ["xchgl"]})

    def lock_paths(self, *flags: str) -> dict[str, str]:
        templates = self.templates(*flags, "monitorenter", "monitorexit", "synchronized")
        del templates["release locks before a return"]
        self.assertEqual(len(templates), 5)
        return templates

    def test_biased_entry_and_exit_have_no_atomic_instruction(self) -> None:
        for name, code in self.lock_paths().items():
            self.assert_in_order(code.partition("jmp")[0], "; biased:", "locked:", "the record")
            self.assertEqual(atomics(straight_path(code)), [], name)
            self.assertFalse([line for line in straight_path(code) if line.startswith("call")], name)
            self.assertEqual(atomics(straight_path(code.partition("\nnot_biased:")[2])), ["lock cmpxchgq"], name)

    def test_thin_entry_and_exit_are_one_cas_each(self) -> None:
        for name, code in self.lock_paths("-XX:-UseBiasedLocking").items():
            self.assertEqual(atomics(straight_path(code)), ["lock cmpxchgq"], name)

    def test_a_crash_names_the_template(self) -> None:
        self.write("Crash.java", main_class("Crash", """
            var field = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
            field.setAccessible(true);
            ((sun.misc.Unsafe) field.get(null)).compareAndSwapInt(null, 8L, 0, 1);"""))
        report = self.jmmvm("Crash.java", status=-11).stderr
        self.assert_in_order(report, "SIGSEGV", "Unsafe.compareAndSet int", "Crash.main(Crash.java:4)")


class AsmCommandTest(CliTest):
    def test_with_no_name_every_bytecode_is_listed(self) -> None:
        listing = self.jmmvm("asm").stdout
        names = re.findall(r"^== (\w+) ==$", listing, re.M)
        self.assertEqual((names[0], names[201]), ("nop", "jsr_w"))
        self.assertIn("cas", names)
        unnamed = [line for line in instructions(listing) if re.match(r"(j|call)\w* 0x", line)]
        self.assertEqual(unnamed, [])

    def test_listing_has_registers_comments_labels_and_callees(self) -> None:
        self.assert_in_order(self.jmmvm("asm", "putfield", "monitorenter").stdout, "%r15  the thread", "== putfield ==",
                             "== monitorenter ==", "je <throw_null_pointer>", "; biased:", "\nslow_path:",
                             "callq <C++ monitor_enter>")

    def test_intel_syntax(self) -> None:
        listing = self.jmmvm("asm", "--syntax=intel", "volatile").stdout
        self.assertIn("lock add dword ptr [rsp - 0x40], 0", listing)
        self.assertNotIn("%", listing)

    def test_unknown_name_lists_the_nearest(self) -> None:
        self.assert_in_order(self.jmmvm("asm", "putfeild", status=2).stderr, "'putfeild'", "putfield")


class PrintAssemblyTest(CliTest):
    def test_interpreted_methods_list_their_templates(self) -> None:
        self.write("Counter.java", COUNTER)
        done = self.jmmvm("-XX:+UnlockDiagnosticVMOptions", "-XX:+PrintAssembly", "-Xint", "Counter.java")
        self.assertEqual(done.stderr, "")
        self.assertIn("total 5000\n", done.stdout)
        self.assertCountEqual(listed_methods(done.stdout),
                              ["Counter::main", "Counter::<init>", "Counter::increment", "Counter::plain"])
        self.assert_in_order(done.stdout, "line 10: published = plain(); // Publishes it.", "putstatic", STORE_LOAD)
        fenced = [bytecode for bytecode, code in sections(BYTECODE_LINE, done.stdout) if atomics(instructions(code))]
        self.assertEqual(len(fenced), 1)
        self.assertRegex(fenced[0], "putstatic.*published")

    def test_compile_command_narrows(self) -> None:
        self.write("Counter.java", COUNTER)
        for pattern, methods in {"Counter::increment": ["increment"], "Counter.increment": ["increment"],
                                 "*Counter.*in": ["main", "plain"], "*::plain": ["plain"],
                                 "*": ["main", "<init>", "increment", "plain"]}.items():
            listing = self.jmmvm(f"-XX:CompileCommand=print,{pattern}", "Counter.java").stdout
            self.assertCountEqual(listed_methods(listing), [f"Counter::{name}" for name in methods], pattern)
        done = self.jmmvm("-XX:CompileCommand=print,Counter::unused", "Counter.java")
        self.assertIn("no method that ran", done.stderr)

        listing = self.jmmvm("-XX:CompileCommand=print,*AtomicInteger::*", "Counter.java").stdout
        code = dict(sections(re.compile(r"^== .*::(\w+)\(.*$", re.M), listing))
        self.assertEqual(atomics(instructions(code["incrementAndGet"])), ["lock xaddl"])
        self.assertEqual(atomics(instructions(code["compareAndSet"])), ["lock cmpxchgl"])

    def test_code_that_ran_only_in_a_class_initialiser_is_listed(self) -> None:
        self.write("Single.java", """
            public class Single {
                static volatile int made;
                static final Single INSTANCE = new Single();
                Single() { made = 1; }
                public static void main(String[] args) { if (made == 0) System.gc(); System.exit(3); }
            }""")
        listing = self.jmmvm("-XX:+PrintAssembly", "Single.java", status=3).stdout
        code = {bytecode.split()[-1]: text for bytecode, text in sections(BYTECODE_LINE, listing)
                if bytecode.startswith(("putstatic", "invokestatic"))}
        self.assertIn(STORE_LOAD, code["Single.made"])
        never_run = [name for name, text in code.items() if "never run" in text]
        self.assertEqual(len(never_run), 1)
        self.assertIn("System.gc", never_run[0])

    def test_print_interpreter_and_a_synchronized_method(self) -> None:
        listing = self.jmmvm("-XX:+PrintInterpreter", "-XX:+PrintAssembly",
                             SAMPLES / "SynchronizedAndVolatile.java").stdout
        self.assert_in_order(listing, "== iadd ==", "== stubs ==", "\nstatic synchronized ",
                             "-> lock for a synchronized method", "lock cmpxchgq", "-> unlock for a synchronized")
