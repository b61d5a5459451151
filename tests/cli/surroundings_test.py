"""How jmmvm meets the limits and failures of its surroundings."""

import os

from support import JMMVM, CliTest, main_class

HELLO = 'synchronized (Main.class) { System.out.println("hello"); }'


class SurroundingsTest(CliTest):
    def shell(self, script: str, status: int = 0) -> str:
        done = self.execute("bash", "-c", f"set -o pipefail; {script}", status=status, vm=str(JMMVM))
        return done.stdout + done.stderr

    def test_the_default_heap_fits_the_address_space(self) -> None:
        self.write("Main.java", main_class("Main", "System.gc(); System.out.print(Runtime.getRuntime().maxMemory());"))
        for limit in ["-v", "-d"]:
            self.assertIn(int(self.shell(f"ulimit {limit} 2000000; $vm Main.java")) >> 20, range(300, 700))
        for command in ["", "stress", "explore"]:
            self.assertIn("ulimit -v", self.shell(f"ulimit -v 700000; $vm {command} Main.java", status=1))

    def test_a_failed_write_is_a_failure(self) -> None:
        self.write("Main.java", main_class("Main", HELLO))
        for command in ["--help", "asm putfield", "barriers Main.java", "explore Main.java", "-verbose:class Main.java",
                        "stress --max-executions=1 Main.java", "-XX:+PrintInterpreter Main.java"]:
            self.assertIn("No space left", self.shell(f"$vm {command} >/dev/full", status=1))
        self.assertIn("No space left", self.shell("$vm --trace=locks --trace-file=/dev/full Main.java", status=1))
        self.assertIn("Bad file descriptor", self.shell("$vm explore Main.java >&-", status=1))
        self.assertIn("Broken pipe", self.shell("exec 3> >(:); wait $!; $vm -verbose:class Main.java >&3", status=1))
        for command in ["--races Main.java 2>/dev/full", "--races Main.java 2>&-"]:
            self.shell(f"$vm {command}", status=1)
        self.shell("$vm Main.java >/dev/full")  # As with java, the program's own output is its own business.

    def test_inherited_signal_settings_are_reset(self) -> None:
        self.write("Three.java", main_class("Three", "System.exit(3);"))
        self.assertIn("exit", self.shell("env --ignore-signal=CHLD $vm stress --max-executions=2 Three.java", status=1))
        self.write("Main.java", main_class("Main", 'new ProcessBuilder("kill", "" + ProcessHandle.current().pid())'
                                           ".start(); Thread.currentThread().join();"))
        self.shell("env --block-signal=TERM $vm Main.java", status=143)

    def test_stress_keeps_a_bounded_amount_of_output(self) -> None:
        self.write("Main.java", main_class("Main", 'System.out.print(System.nanoTime() + "x".repeat(1 << 20));'))
        self.assertIn("too many different outcomes", self.shell("$vm stress --time-limit=100 Main.java | cut -c1-200"))

    def test_oversized_input_is_refused(self) -> None:
        os.truncate(self.write("Huge.java", ""), 300_000_000)
        self.assertIn("limit for a source file is 16 MB", self.jmmvm("Huge.java", status=1).stderr)
        self.assertIn("limit for an argument file is 16 MB", self.jmmvm("@/dev/zero", status=1).stderr)
        self.write("many", "-Da=b " * 10_001)
        self.assertIn("too many options", self.jmmvm("@many", "Main", status=2).stderr)
        self.write("token", "--replay=r2" + "a" * 4_000_000)
        self.assertIn("limit for a token", self.jmmvm("@token", "Main", status=2).stderr)

    def test_a_search_says_that_it_ignores_the_engine(self) -> None:
        self.write("Main.java", main_class("Main", HELLO))
        self.assertIn("always runs on the switch", self.jmmvm("explore", "--engine=template", "Main.java").stderr)

    def test_all_traces_give_an_object_one_name(self) -> None:
        self.write("Main.java", "class Box { int v; }" + main_class("Main", """
            Box a = new Box(), b = new Box();
            Thread t = new Thread(() -> { a.v = 1; synchronized (b) { b.v = 2; } });
            t.start(); t.join();"""))
        trace = self.jmmvm("--trace=locks", "--trace=memory", "Main.java").stderr
        self.assertIn("] Box#2 at", trace)
        self.assertRegex(trace, r"Box#2\.v.*2")
        self.assertNotIn("] Box#1 at", trace)
