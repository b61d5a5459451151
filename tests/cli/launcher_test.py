"""Running compiled programs as java does: class paths, jars, modules, options and exit statuses."""

import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

from support import ENGINES, JDK, CliTest

# The one program of these tests. It does what its first argument says.
PROBE = """package com.x;

public class Probe {
    static int depth;

    static void recurse() { depth++; recurse(); }

    static String attempt(java.util.concurrent.Callable<?> action) {
        try { action.call(); return "allowed"; } catch (Exception e) { return e.getClass().getSimpleName(); }
    }

    public static void main(String[] args) throws Exception {
        switch (args[0]) {
            case "echo" -> System.out.println(Helper.join(args));
            case "property" -> System.out.println(System.getProperty(args[1]));
            case "module" -> System.out.println(Probe.class.getModule().getName());
            case "heap" -> System.out.println(Runtime.getRuntime().maxMemory() >> 20);
            case "exit" -> {
                Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook")));
                System.exit(Integer.parseInt(args[1]));
            }
            case "assert" -> { assert false : "checked"; }
            case "depth" -> { try { recurse(); } catch (StackOverflowError e) { System.out.println(depth); } }
            case "access" -> {
                var internal = Class.forName("jdk.internal.misc.VM").getMethod("isBooted");
                var hidden = String.class.getDeclaredField("value");
                System.out.println(attempt(() -> internal.invoke(null)));
                System.out.println(attempt(() -> { hidden.setAccessible(true); return 0; }));
            }
            default -> throw new IllegalStateException(args[0]);
        }
    }
}

class Helper {
    static String join(String[] words) { return String.join("|", words); }
}
"""
MAIN = "com.x.Probe"


class LauncherTest(CliTest):
    classes: Path

    @classmethod
    def setUpClass(cls) -> None:
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        (folder / "Probe.java").write_text(PROBE)
        (folder / "module-info.java").write_text("module probe {}")
        cls.classes = folder / "classes"
        subprocess.run([JDK / "bin" / "javac", "-J-XX:TieredStopAtLevel=1", "-d", cls.classes, *folder.glob("*.java")],
                       check=True)

    def setUp(self) -> None:
        super().setUp()
        shutil.copytree(self.classes, self.folder / "out")

    def probe(self, options: str, *arguments: str) -> str:
        return self.jmmvm(*options.split(), "-cp", "out", MAIN, *arguments).stdout

    def write_jar(self, name: str, classes: list[str], manifest: str = "") -> None:
        with zipfile.ZipFile(self.write(name, ""), "w", zipfile.ZIP_DEFLATED) as jar:
            jar.writestr("META-INF/MANIFEST.MF", f"Manifest-Version: 1.0\n{manifest}")
            for each in classes:
                jar.write(self.classes / f"com/x/{each}.class", f"com/x/{each}.class")

    def test_what_follows_the_program_is_its_own(self) -> None:
        self.assertEqual(self.probe("", "echo", "--help", "-cp", "", "@x", "两 个"), "echo|--help|-cp||@x|两 个\n")

    def test_class_path_from_the_environment_and_wildcards(self) -> None:
        self.write_jar("my lib/a.jar", ["Probe"])
        self.write_jar("my lib/b.JAR", ["Helper"])
        self.assertEqual(self.jmmvm("-cp", "none:my lib/*", MAIN, "echo", CLASSPATH="wrong").stdout, "echo\n")
        self.assertEqual(self.jmmvm(MAIN, "property", "java.class.path", CLASSPATH="my lib/*").stdout,
                         "my lib/a.jar:my lib/b.JAR\n")

    def test_jar_with_a_manifest(self) -> None:
        self.write_jar("lib/helper.jar", ["Helper"])
        self.write_jar("app.jar", ["Probe"],
                       f"Main-Class: {MAIN}\nClass-Path: lib/helper.jar\nAdd-Opens: java.base/java.lang\n")
        self.assertEqual(self.jmmvm("-jar", "app.jar", "echo", "-ea").stdout, "echo|-ea\n")
        self.assertEqual(self.jmmvm("app.jar", "access").stdout, "IllegalAccessException\nallowed\n")
        self.assertIn("no main manifest attribute", self.jmmvm("-jar", "lib/helper.jar", status=1).stderr)
        self.assertIn("none.jar", self.jmmvm("-jar", "none.jar", status=1).stderr)
        self.write("bad.jar", "not a zip file")
        self.assertIn("bad.jar", self.jmmvm("-jar", "bad.jar", status=1).stderr)

    def test_modules(self) -> None:
        self.assertEqual(self.jmmvm("-p", "out", "-m", f"probe/{MAIN}", "module").stdout, "probe\n")
        done = self.jmmvm("-m", "absent/Main", status=1)
        self.assertIn("Module absent not found", done.stdout + done.stderr)

    def test_add_exports_and_add_opens(self) -> None:
        self.assertEqual(self.probe("", "access"), "IllegalAccessException\nInaccessibleObjectException\n")
        options = "--add-exports java.base/jdk.internal.misc=ALL-UNNAMED --add-opens=java.base/java.lang=ALL-UNNAMED"
        self.assertEqual(self.probe(options, "access"), "allowed\nallowed\n")

    def test_argument_files(self) -> None:
        text = f'# a comment\r\n-cp out "-Dp=two words\\t\\\r\n   # go on"\r\n{MAIN} property\r\n'
        for encoding in ["utf-8", "utf-8-sig", "utf-16"]:
            self.write("my args", text.encode(encoding))
            self.assertEqual(self.jmmvm("@my args", "p").stdout, "two words\t# go on\n")
        self.assertIn("cannot read absent", self.jmmvm("@absent", status=1).stderr)

    def test_properties(self) -> None:
        self.assertEqual(self.probe("-Dp=1 -Dp=a=b", "property", "p"), "a=b\n")
        self.assertEqual(self.probe("-Dp", "property", "p"), "\n")
        self.assertEqual(self.jmmvm(MAIN, "property", "p", JDK_JAVA_OPTIONS="-cp out -Dp=set").stdout, "set\n")

    def test_assertions(self) -> None:
        for options, status in [("", 0), ("-ea", 1), ("-ea:com...", 1), (f"-ea -da:{MAIN}", 0)]:
            self.jmmvm(*options.split(), "-cp", "out", MAIN, "assert", status=status)

    def test_heap_and_stack_sizes(self) -> None:
        self.assertIn(int(self.probe("-Xms8m -Xmn4m -Xmx32M", "heap")), range(28, 33))
        for engine in ENGINES:
            # Compiled frames are smaller, so both runs must switch to them at the same depth.
            small, large = (int(self.probe(f"{engine} -Xbatch -Xss{size}", "depth")) for size in ["1m", "8m"])
            self.assertGreater(large, 4 * small)

    def test_harmless_hotspot_flags_change_nothing(self) -> None:
        flags = ("-server -Xint -Xmixed -Xshare:off -XX:+UseSerialGC -XX:-TieredCompilation -XX:TieredStopAtLevel=1 "
                 "-XX:+UnlockDiagnosticVMOptions -XX:+UseCompressedOops -XX:ReservedCodeCacheSize=64m")
        done = self.jmmvm(*flags.split(), "-cp", "out", MAIN, "echo")
        self.assertEqual((done.stdout, done.stderr), ("echo\n", ""))

    def test_exit_statuses(self) -> None:
        for engine in ENGINES:
            self.assertEqual(self.jmmvm(engine, "-cp", "out", MAIN, "exit", "42", status=42).stdout, "hook\n")
            self.assertEqual(self.jmmvm(engine, "-cp", "out", MAIN, "oops", status=1).stderr,
                             'Exception in thread "main" java.lang.IllegalStateException: oops\n'
                             "\tat com.x.Probe.main(Probe.java:30)\n")
        self.assertIn("Could not find or load main class Absent", self.jmmvm("Absent", status=1).stderr)
        self.assertIn("Main method not found", self.jmmvm("-cp", "out", "com.x.Helper", status=1).stderr)

    def test_class_files_by_their_path(self) -> None:
        self.assertEqual(self.jmmvm("out/com/x/Probe.class", "echo").stdout, "echo\n")
        self.assertEqual(self.jmmvm("-cp", "out", "com/x/Probe.class", "echo").stdout, "echo\n")
        for name in ["Probe", "Helper"]:
            shutil.copy(self.classes / f"com/x/{name}.class", self.folder)
        self.assertEqual(self.jmmvm("Probe.class", "echo").stdout, "echo\n")
        self.write("Text.class", "This is no class file.")
        self.assertIn("ClassFormatError", self.jmmvm("Text.class", status=1).stderr)

    def test_a_newer_class_file_says_how_to_compile(self) -> None:
        content = bytearray((self.classes / "com/x/Probe.class").read_bytes())
        content[7] = 70
        self.write("out/com/x/Probe.class", bytes(content))
        for arguments in [["-cp", "out", MAIN], ["out/com/x/Probe.class"]]:
            errors = self.jmmvm(*arguments, status=1).stderr
            self.assert_in_order(errors, "UnsupportedClassVersionError", "javac --release")
