"""The JDK's own tools are large programs that run on jmmvm, and what they write must not differ by a byte."""

import re
from pathlib import Path

from support import ENGINES, JDK, ROOT, CliTest

JAVAC = "jdk.compiler/com.sun.tools.javac.Main"
JAVAP = "jdk.jdeps/com.sun.tools.javap.Main"


def files_in(folder: Path) -> dict[Path, bytes]:
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.class")}


class JdkToolsTest(CliTest):
    def test_javac_writes_the_same_class_files(self) -> None:
        arguments = ["-g", "-parameters", *map(str, sorted((ROOT / "tests" / "java" / "core").glob("*.java")))]
        self.javac("-d", "expected", *arguments)
        expected = files_in(self.folder / "expected")
        self.assertGreater(len(expected), 50)
        for index, engine in enumerate(ENGINES):
            with self.subTest(engine):
                self.jmmvm(engine, "-m", JAVAC, "-d", f"actual{index}", *arguments)
                self.assertEqual(files_in(self.folder / f"actual{index}"), expected)
        with self.subTest("javac itself is compiled"):
            log = self.jmmvm("-Xbatch", "-XX:CompileThreshold=100", "-XX:+VerifyIR", "-XX:+PrintCompilation",
                             "-m", JAVAC, "-d", "compiled", *arguments).stdout
            self.assertEqual(files_in(self.folder / "compiled"), expected)
            self.assertGreater(len(set(re.findall(r"com\.sun\.tools\.javac\S+(?=.* bytes\)\n)", log))), 1000)

    def test_javac_reports_the_same_errors(self) -> None:
        self.write("Wrong.java", "class Wrong { int f(java.util.List<String> l) { l.add(1); missing(); } }")
        expected = self.execute(JDK / "bin" / "javac", "Wrong.java", status=1).stderr
        for engine in ENGINES:
            with self.subTest(engine):
                self.assertEqual(self.jmmvm(engine, "-m", JAVAC, "Wrong.java", status=1).stderr, expected)

    def test_javap_prints_the_same_listing(self) -> None:
        arguments = ["-c", "-p", "java.util.concurrent.FutureTask"]
        expected = self.execute(JDK / "bin" / "javap", *arguments).stdout
        for engine in ENGINES:
            with self.subTest(engine):
                self.assertEqual(self.jmmvm(engine, "-m", JAVAP, *arguments).stdout, expected)
