"""The compiler's flags and limits, and what stays exact in compiled code. -Xbatch keeps timing out of it."""

import re
import subprocess

from support import JMMVM, CliTest, main_class

HOT = """
public class Hot {
    static int small(int x) { return x * 31 + 7; }
    static int large(int x) { %s return x; }
    static int step(int x) { return small(x) ^ large(x); }
    public static void main(String[] args) {
        int x = 1;
        for (int i = Integer.parseInt(args[0]); i > 0; i--) x = step(x);
        System.out.println("result " + x);
    }
}
""" % ("x = x * 5 + (x >>> 3);" * 60)

# Each copy of Unit is compiled, and its code is thrown away when the copy meets the branch that it never took.
COPIES = """
import java.lang.invoke.MethodHandles;
import java.util.function.IntUnaryOperator;

public class Copies {
    public static class Unit implements IntUnaryOperator {
        public int applyAsInt(int x) {
            if (x < 0) return 1;
            %s
            return x;
        }
    }

    public static void main(String[] args) throws Exception {
        byte[] bytes = Copies.class.getResourceAsStream("Copies$Unit.class").readAllBytes();
        int sum = 0;
        for (int copy = 0; copy < 200; copy++) {
            Class<?> unit = MethodHandles.lookup().defineHiddenClass(bytes, true).lookupClass();
            IntUnaryOperator operator = (IntUnaryOperator) unit.getConstructor().newInstance();
            for (int i = 0; i < 400; i++) sum += operator.applyAsInt(i);
            if (args.length > 0) for (int i = 0; i < 20; i++) sum += operator.applyAsInt(-1);
        }
        System.out.println("result " + sum);
    }
}
""" % ("x = x * 5 + (x >>> 3);" * 60)

# While the worker spins in two inlined methods, each with a lock, main looks at it and then revokes a bias.
INLINED = """import java.lang.management.*;
public class Inlined {
    static class Outer { int count; }
    static class Inner { }
    static volatile int stage;
    static final Outer SHARED = new Outer();
    static void spin(int wanted) { synchronized (new Inner()) { stage = wanted; while (stage == 1) { } } }
    static void hold(Outer outer, int wanted) {
        synchronized (outer) { int seen = outer.count; spin(wanted); outer.count = seen + 1; }
    }
    static void work(int wanted) { hold(SHARED, wanted); }
    static void warmUp() { for (int i = 0; i < 1000; i++) work(0); }
    public static void main(String[] args) throws Exception {
        Thread worker = new Thread(() -> { warmUp(); work(1); }, "worker");
        worker.start();
        while (stage != 1) Thread.sleep(1);
        long[] ids = {worker.getId()};
        ThreadInfo info = ManagementFactory.getThreadMXBean().getThreadInfo(ids, true, false)[0];
        for (StackTraceElement frame : info.getStackTrace()) {
            if (frame.getClassName().equals("Inlined")) {
                System.out.println("at " + frame.getMethodName() + ":" + frame.getLineNumber());
            }
        }
        for (MonitorInfo lock : info.getLockedMonitors()) {
            System.out.println("holds " + lock.getClassName() + " in " + lock.getLockedStackFrame().getMethodName());
        }
        Thread rival = new Thread(() -> { synchronized (SHARED) { SHARED.count *= 2; } });
        rival.start();
        while (rival.getState() != Thread.State.BLOCKED) Thread.sleep(1);
        stage = 2;
        worker.join();
        rival.join();
        System.out.println("count " + SHARED.count);
    }
}
"""


def compiled(log: str, name: str) -> list[str]:
    """The methods of the class that -XX:+PrintCompilation says were compiled, with " @" behind a loop's."""
    return re.findall(rf" {name}\S*::(\w+(?: @)?)[ \d]* \(\d+ bytes\)\n", log)


class CompilerTest(CliTest):
    def log(self, *arguments: str) -> str:
        """Checks on the way that the program's result is the interpreter's."""
        output = self.jmmvm("-Xbatch", "-XX:+PrintCompilation", *arguments).stdout
        program = [argument for argument in arguments if not argument.startswith("-")]
        self.assertRegex(expected := self.jmmvm("-Xint", *program).stdout, r"^result -?\d+\n$")
        self.assertIn(expected, output)
        return output

    def test_flags_choose_what_is_compiled(self) -> None:
        self.javac(self.write("Hot.java", HOT))
        everything = {"small", "large", "step", "main @"}
        nothing: set[str] = set()
        for flags, rounds, expected in [
                ("", 100_000, everything),
                ("-Xmixed", 100, nothing),
                ("-Xint", 100_000, nothing),
                ("--engine=template", 100_000, nothing),
                ("--engine=switch", 100_000, nothing),
                ("-Xcomp", 2, {"large", "step", "main"}),
                ("-XX:CompileThreshold=50", 100, {"small", "large", "step"}),
                ("-XX:CompileThreshold=500000", 100_000, nothing),
                ("-XX:-UseOnStackReplacement", 100_000, everything - {"main @"}),
                ("-XX:CompileCommand=exclude,Hot::large", 100_000, everything - {"large"}),
                ("-XX:CompileCommand=compileonly,Hot::s*", 100_000, {"small", "step"})]:
            with self.subTest(flags):
                found = set(compiled(self.log(*flags.split(), "Hot", str(rounds)), "Hot"))
                # An inlined method may never be called, and so never be compiled on its own.
                self.assertEqual(found - {"small"}, expected - {"small"})

    def test_the_default_compiles_in_the_background(self) -> None:
        self.javac(self.write("Hot.java", HOT))
        with subprocess.Popen([JMMVM, "-XX:+PrintCompilation", "Hot", "2000000000"], cwd=self.folder,
                              env=self.environment, stdout=subprocess.PIPE, text=True) as process:
            assert process.stdout is not None
            was_compiled = any(compiled(line, "Hot") for line in process.stdout)
            process.kill()
        self.assertTrue(was_compiled)

    def test_flags_choose_what_is_inlined(self) -> None:
        self.javac(self.write("Hot.java", HOT))
        for flag, inlined in [("-XX:+Inline", "small"), ("-XX:-Inline", ""),
                              ("-XX:CompileCommand=dontinline,Hot::small", ""),
                              ("-XX:CompileCommand=inline,Hot::large", "small large")]:
            with self.subTest(flag):
                log = self.log("-XX:+PrintInlining", "-XX:-UseOnStackReplacement", flag, "Hot", "10000")
                decisions = dict(re.findall(r"@ \d+ +Hot::(small|large) +(inline|failed to inline): \w", log))
                self.assertEqual(decisions, {method: "inline" if method in inlined.split() else "failed to inline"
                                             for method in ("small", "large")})

    def test_an_uncompilable_method_is_interpreted(self) -> None:
        huge = f"class Huge {{ static int mix(int x) {{ {'x = x * 5 + (x >>> 3);' * 5000} return x; }} }}"
        self.javac(self.write("Main.java", main_class(
            "Main", 'int x = 1; for (int i = 0; i < 1000; i++) x = Huge.mix(x); System.out.println("result " + x);',
            huge)))
        log = self.log("-XX:CompileThreshold=100", "Main")
        self.assertEqual(len(re.findall(r"Huge::mix .*COMPILE SKIPPED: it is too large", log)), 1)

    def test_code_cache(self) -> None:
        self.javac(self.write("Copies.java", COPIES))
        flags = ["-XX:CompileThreshold=100", "-XX:CompileCommand=compileonly,*::applyAsInt"]
        with self.subTest("a full one means interpreting"):
            log = self.log(*flags, "-XX:ReservedCodeCacheSize=16k", "Copies")
            self.assertIn("COMPILE SKIPPED: the code cache is full", log)
            fitting = len(compiled(log, "Copies"))
            self.assertIn(fitting, range(1, 50))
        with self.subTest("invalid code is freed"):
            log = self.log(*flags, "-XX:ReservedCodeCacheSize=16k", "Copies", "invalidate")
            self.assertGreater(log.count("made not entrant"), 150)
        with self.subTest("no room at all"):
            self.assertEqual(compiled(self.log(*flags, "-XX:ReservedCodeCacheSize=0", "Copies"), "Copies"), [])

    def test_inlined_frames_and_their_locks_stay_exact(self) -> None:
        self.javac(self.write("Inlined.java", INLINED))
        # With -Xcomp there is no profile, so the loop that has never gone round is compiled too.
        output = self.jmmvm("-Xcomp", "-XX:CompileCommand=compileonly,Inlined::*", "-XX:+PrintInlining",
                            "-XX:+PrintCompilation", "-XX:CompileCommand=inline,Inlined::hold",
                            "-XX:CompileCommand=inline,Inlined::spin", "-XX:CompileCommand=dontinline,Inlined::work",
                            "-XX:+PrintBiasedLockingStatistics", "Inlined")
        last_of_work = output.stdout.partition("at spin:")[0].rpartition("    Inlined::work (")[2]
        self.assertRegex(last_of_work, r"^.*\n +@ \d+ +Inlined::hold +inline.*\n +@ \d+ +Inlined::spin +inline")
        self.assertEqual(re.findall(r"^(?:at|holds|count) .*", output.stdout, re.MULTILINE), [
            "at spin:7", "at hold:9", "at work:11", "at lambda$main$0:14",
            "holds Inlined$Inner in spin", "holds Inlined$Outer in hold", "count 2002"])
        self.assertRegex(output.stderr, r"\n +1001( +\d+){4} +1 .*Inlined\$Outer")  # Biased entries, and revocations.

    def test_bad_values_are_explained(self) -> None:
        for flag, complaint in [("CompileThreshold=soon", "soon"), ("CompileThreshold=-1", "[0 ..."),
                                ("ReservedCodeCacheSize=big", "big"), ("Inline=3", "Inline"),
                                ("DisablePass=magic", "escapes"), ("DisablePass=build", "escapes"),
                                ("CompileCommand=hurry,Hot::step", "compileonly"),
                                ("CompileCommand=exclude", "expected a method")]:
            with self.subTest(flag):
                self.assertIn(complaint, self.jmmvm(f"-XX:{flag}", "Main", status=2).stderr)
