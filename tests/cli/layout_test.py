"""jmmvm layout."""

import re

from support import CliTest

PADDED = """import jdk.internal.vm.annotation.Contended;
public class Padded {
    @Contended volatile long head;
    volatile long tail;
    byte flag;
    static class Child extends Padded { short extra; }
    static { System.out.println("initialised"); }
}
"""


def rows(table: str) -> list[tuple[int, int, str, str]]:
    """Offset, size, 64-byte lines and content."""
    found = re.findall(r"^ +(\d+) +(\d+) +([\d-]+)  (.*)$", table, re.MULTILINE)
    return [(int(offset), int(size), lines, content) for offset, size, lines, content in found]


class LayoutTest(CliTest):
    def test_fields_gaps_and_contended(self) -> None:
        self.write("Padded.java", PADDED)
        everything = self.jmmvm("layout", "Padded.java").stdout
        self.assert_in_order(everything, "Padded: 32 bytes, 3 unused", "they can share a cache line",
                             "@Contended on Padded.head was ignored: outside the JDK it needs -XX:-RestrictContended",
                             "Padded$Child: 32 bytes, 1 unused")
        self.assertNotIn("initialised", everything)

        self.assertEqual(rows(self.jmmvm("layout", "Padded.java", "Child").stdout), [
            (0, 8, "0", "header: mark word"), (8, 4, "0", "header: class pointer"), (12, 1, "0", "byte Padded.flag"),
            (13, 1, "0", "(gap)"), (14, 2, "0", "short Padded$Child.extra"),
            (16, 8, "0", "volatile long Padded.head"), (24, 8, "0", "volatile long Padded.tail")])

        honoured = self.jmmvm("layout", "-XX:-RestrictContended", "Padded.java", "Padded").stdout
        self.assertIn((152, 8, "2", "volatile long Padded.head"), rows(honoured))
        self.assert_in_order(honoured, "Padded: 288 bytes", "256 of padding", "they never share a cache line")
        self.assertNotIn("ignored", honoured)

    def test_library_classes_and_arrays(self) -> None:
        self.assert_in_order(self.jmmvm("layout", "String", "HashMap.Node", "AtomicLong", "long[10]").stdout,
                             "java.lang.String: 24 bytes", "java.util.HashMap$Node: 32 bytes",
                             "java.util.concurrent.atomic.AtomicLong: 24 bytes", "long[]: 96 bytes",
                             "0-1  elements: 10 of size 8")

    def test_bad_names(self) -> None:
        self.assertIn("class Missing was not found", self.jmmvm("layout", "Missing", status=1).stderr)
        self.assertIn("write an array as in int[10]", self.jmmvm("layout", "int[x]", status=2).stderr)
        self.assertIn("name a class", self.jmmvm("layout", status=2).stderr)
