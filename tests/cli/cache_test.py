"""The cache of compiled sources: when it is used, when it is not, and who may write in it."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from support import CliTest, main_class


class CacheTest(CliTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("Main.java", main_class("Main", "System.out.println(Value.N);"))

    def write_value(self, name: str, number: int) -> Path:
        """A constant, which javac copies into Main: only compiling Main again shows a new one."""
        return self.write(name, f"public class Value {{ public static final int N = {number}; }}")

    def entries(self) -> list[Path]:
        return list(self.cache.iterdir())

    def test_an_entry_serves_until_a_sibling_changes(self) -> None:
        self.write_value("Value.java", 1)
        self.assertEqual(self.jmmvm("Main.java").stdout, "1\n")
        [entry] = self.entries()
        written = (entry / "Main.class").stat().st_ctime_ns
        self.write("Unrelated.java", "class Unrelated {}")
        self.assertEqual(self.jmmvm("Main.java").stdout, "1\n")
        self.assertEqual((self.entries(), (entry / "Main.class").stat().st_ctime_ns), ([entry], written))

        self.write_value("Value.java", 2)
        self.assertEqual(self.jmmvm("Main.java").stdout, "2\n")
        self.assertEqual(list(self.folder.rglob("*.class")), [])

    def test_a_changed_class_path_is_noticed(self) -> None:
        self.javac("-d", "lib", self.write_value("elsewhere/Value.java", 0x12345678))
        self.assertEqual(self.jmmvm("-cp", "lib", "Main.java").stdout, f"{0x12345678}\n")
        compiled = self.folder / "lib/Value.class"
        compiled.write_bytes(compiled.read_bytes().replace(bytes.fromhex("12345678"), bytes.fromhex("00000002")))
        self.assertEqual(self.jmmvm("-cp", "lib", "Main.java").stdout, "2\n")

    def test_parallel_runs_share_one_entry_and_a_damaged_one_is_rebuilt(self) -> None:
        self.write_value("Value.java", 3)
        with ThreadPoolExecutor() as pool:
            outputs = list(pool.map(lambda _: self.jmmvm("Main.java").stdout, range(3)))
        self.assertEqual(outputs, ["3\n"] * 3)
        [entry] = self.entries()
        (entry / "Main.class").unlink()
        self.assertEqual(self.jmmvm("Main.java").stdout, "3\n")

    def test_the_cache_is_private(self) -> None:
        self.write_value("Value.java", 4)
        self.cache.mkdir()
        self.cache.chmod(0o777)
        self.jmmvm("Main.java")
        self.assertEqual(self.cache.stat().st_mode & 0o777, 0o700)
