"""Which JDK jmmvm takes when several are installed, and what only the newer ones can run."""

import os
import re
import unittest

from support import JDKS, LOMBOK, CliTest, main_class

VERSION = "System.out.println(Runtime.version().feature());"
NEEDS_21 = "Thread.ofVirtual(); " + VERSION
SCOPE_21 = """try (var scope = new StructuredTaskScope.ShutdownOnFailure()) {
    scope.fork(() -> left = 1); scope.fork(() -> right = 2); scope.join(); }"""
SCOPE_25 = SCOPE_21.replace("new StructuredTaskScope.ShutdownOnFailure()", "StructuredTaskScope.open()")


@unittest.skipUnless(len(JDKS) == 3, "needs JDK 17, 21 and 25")
class JdkChoiceTest(CliTest):
    def setUp(self) -> None:
        super().setUp()
        self.environment["JAVA_HOME"] = str(JDKS[25])
        self.environment["PATH"] = ":".join(str(JDKS[release] / "bin") for release in (21, 17)) + ":/usr/bin:/bin"

    def compile(self, release: int, body: str, *options: str) -> None:
        self.write("src/Main.java", main_class("Main", body))
        javac = JDKS[release] / "bin" / "javac"
        self.execute(javac, "-J-XX:TieredStopAtLevel=1", *options, "-d", "out", "src/Main.java")

    def assert_moves_to(self, release: int, *arguments: str) -> None:
        done = self.jmmvm(*arguments)
        self.assertEqual(done.stdout, f"{release}\n")
        home = re.escape(str(JDKS[release]))
        self.assertRegex(done.stderr, rf"^jmmvm: using JDK {release}\S* in {home}, because .*\n$")

    def test_a_program_that_runs_on_17_stays_there_unless_another_is_named(self) -> None:
        self.write("Main.java", main_class("Main", VERSION))
        for arguments, release in [([f"--java-home={JDKS[25]}", "Main.java"], 25), (["Main.java"], 17)]:
            done = self.jmmvm(*arguments)
            self.assertEqual((done.stdout, done.stderr), (f"{release}\n", ""))

    def test_source_takes_the_oldest_jdk_that_compiles_it(self) -> None:
        self.write("Main.java", main_class("Main", NEEDS_21))
        self.assert_moves_to(21, "Main.java")
        self.assert_moves_to(21, "Main.java")  # From the cache.
        self.assertIn("cannot find symbol", self.jmmvm(f"--java-home={JDKS[17]}", "Main.java", status=1).stderr)
        self.write("Compact.java", "void main() { IO.println(Runtime.version().feature()); }")
        self.assert_moves_to(25, "Compact.java")

    def test_a_flexible_main_takes_a_jdk_that_can_start_it(self) -> None:
        self.write("Main.java", f"class Main {{ void main() {{ {NEEDS_21} }} }}")
        self.assert_moves_to(25, "Main.java")
        self.assert_moves_to(21, "--enable-preview", "Main.java")
        self.assertIn("needs JDK 25", self.jmmvm(f"--java-home={JDKS[21]}", "Main.java", status=1).stderr)

    def test_the_cache_does_not_hold_a_program_to_a_jdk(self) -> None:
        self.write("Main.java", main_class("Main", NEEDS_21))
        self.jmmvm("Main.java", PATH=str(JDKS[17] / "bin"))  # Takes 25, unless the system has a 21.
        self.assert_moves_to(21, "Main.java")

    def test_a_compact_file_names_its_class(self) -> None:
        text = """@SuppressWarnings("all") class Account { public static void main(String[] args) {} }
            Class<?> type = Account.class; void record() {}
            public void main() { System.out.println(type.getName() + " " + new Helper().new Inner().getClass()); }"""
        self.write("Helper.java", '@java.lang.SuppressWarnings("all") class Helper { class Inner {} }')
        self.write("Another.java", "class String {} void main() {}")
        self.write("Bank.java", text)
        for options in [["--source", "25"], ["--enable-preview", "--source", "21"]]:
            self.assertEqual(self.jmmvm(*options, "Bank.java").stdout, "Bank$Account class Helper$Inner\n")
        self.write("my-bank.java", text)
        self.assertEqual(self.jmmvm("my-bank.java").stdout, "my_bank$Account class Helper$Inner\n")

    def test_errors_are_not_blamed_on_the_wrong_jdk(self) -> None:
        self.write("Main.java", main_class("Main", 'log.inf("");', "@lombok.extern.slf4j.Slf4j"))
        self.assertIn("method inf(String)", self.jmmvm("-cp", LOMBOK, "Main.java", status=1).stderr)
        self.write("Main.java", main_class("Main", SCOPE_21, "import java.util.concurrent.*;"))
        errors = self.jmmvm(f"--java-home={JDKS[25]}", "--enable-preview", "Main.java", status=1).stderr
        self.assertIn("need JDK 21", errors)
        self.assertNotIn("need Java 25", errors)

    def test_a_slip_in_newer_source_is_the_only_error(self) -> None:
        self.write("Main.java", main_class("Main", "Thread.ofVirtual();\nint number = true;"))
        errors = self.jmmvm("Main.java", status=1).stderr
        self.assertIn("Main.java:2: error: incompatible types", errors)
        self.assertNotIn("Main.java:1", errors)

    def test_class_files_take_the_oldest_jdk_that_loads_them(self) -> None:
        for compiled_for, release in [(19, 21), (22, 25)]:
            self.compile(25, VERSION, f"--release={compiled_for}")
            self.assert_moves_to(release, "-cp", "out", "Main")
        self.jar("--create", "--file=app.jar", "--main-class=Main", "-C", "out", ".")
        self.assert_moves_to(25, "-jar", "app.jar")
        errors = self.jmmvm(f"--java-home={JDKS[21]}", "-jar", "app.jar", status=1).stderr
        self.assert_in_order(errors, "UnsupportedClassVersionError", "javac --release 21", "--java-home")
        content = (self.folder / "out/Main.class").read_bytes()
        self.write("out/Main.class", content[:7] + bytes([70]) + content[8:])
        self.assertIn("needs Java 26", self.jmmvm("-cp", "out", "Main", status=1).stderr)

    def test_a_jdk_needs_no_release_file(self) -> None:
        for name in ("bin", "lib", "conf"):
            (self.folder / "bare").mkdir(exist_ok=True)
            os.symlink(JDKS[21] / name, self.folder / "bare" / name)
        self.compile(17, VERSION)
        self.assertEqual(self.jmmvm("--java-home=bare", "-cp", "out", "Main").stdout, "21\n")

    def test_a_token_names_its_jdk(self) -> None:
        self.compile(17, VERSION + "throw new Error();")
        errors = self.jmmvm(f"--java-home={JDKS[21]}", "--memory=sc", "-cp", "out", "Main", status=1).stderr
        replay = [re.findall(r"--replay=\w+", errors)[0], "-cp", "out", "Main"]
        self.assertEqual(self.jmmvm(*replay, status=1).stdout, "21\n")
        self.assertIn("made on JDK 21", self.jmmvm(f"--java-home={JDKS[25]}", *replay, status=2).stderr)

    def test_structured_concurrency_orders_subtasks_before_the_join(self) -> None:
        for release, scope in [(21, SCOPE_21), (25, SCOPE_25)]:
            self.write("Main.java", f"""import java.util.concurrent.*; public class Main {{ static int left, right;
                void main() throws Exception {{ {scope} System.out.println(left + right); }} }}""")
            done = self.jmmvm("--enable-preview", "--races", "--memory=jmm", "Main.java")
            self.assertEqual(done.stdout, "3\n")
            self.assertIn(f"using JDK {release}", done.stderr)
        self.assertIn("--enable-preview", self.jmmvm("Main.java", status=1).stderr)

    def test_the_foreign_function_api_is_refused_by_name(self) -> None:
        self.compile(25, "java.lang.foreign.Linker.nativeLinker();")
        self.assertIn("foreign function API", self.jmmvm("-cp", "out", "Main", status=1).stderr)
