"""Programs as people copy them out of tutorials. unit/pasted_text_test.cpp has the many forms of the text."""

import unittest

from support import JDK, JDK_RELEASE, LOMBOK, CliTest, main_class


class PastedTest(CliTest):
    def test_repairs_are_named_and_leave_the_file_alone(self) -> None:
        text = """1public class Main {
2 public static void main(String[] a) throws Exception {
3 Supplier<List<Date>> dates = () ‐> new ArrayList<>();
4 TimeUnit.NANOSECONDS.sleep(1);
5 for (Map.Entry<String, Integer> e : Map.of(“a‐b”, Helper.two()).entrySet()) System.out.println(e)；
6 System.out.println(dates.get() + " " + new Error().getStackTrace()[0]);
7 }
8}
"""
        path = self.write("Main.java", text)
        self.write("Helper.java",
                   "1. class Helper {\n2. static int two() { return new AtomicInteger(2).get(); }\n3. }\n")
        first = self.jmmvm("Main.java")
        self.assertEqual(first.stdout, "a‐b=2\n[] Main.main(Main.java:6)\n")
        self.assert_in_order(first.stderr, "Main.java: removed its line numbers", "‐ “ ” ；", "java.util.Date",
                             "java.util.concurrent.TimeUnit", "Helper.java: imported java.util.concurrent.atomic")
        self.assertEqual(path.read_text(), text)
        self.assertEqual(self.jmmvm("Main.java").stderr, first.stderr)

    def test_a_file_that_compiles_is_not_repaired(self) -> None:
        self.write("Main.java", main_class("Main", 'int ﬁ = 1, fi = 2; System.out.println(ﬁ + "–" + fi);'))
        done = self.jmmvm("Main.java")
        self.assertEqual((done.stdout, done.stderr), ("1–2\n", ""))

    def test_correct_text_that_looks_numbered_stays_beside_other_repairs(self) -> None:
        body = '''System.out.print(List.of(100
            - 1 * 2
            - 2 * 2) + """
            1. class A
            2. void f &lt;
            """)'''
        for end in ";；":
            self.write("Main.java", main_class("Main", body + end))
            self.assertEqual(self.jmmvm("Main.java").stdout, "[94]1. class A\n2. void f &lt;\n")

    def test_an_error_quotes_its_line_without_the_added_imports(self) -> None:
        self.write("Main.java", "class Main { List<?> a = y; }\n")
        self.assertIn("\nclass Main { List<?> a = y; }\n" + " " * 25 + "^\n", self.jmmvm("Main.java", status=1).stderr)

    def test_errors_that_remain_are_at_the_users_lines(self) -> None:
        self.write("Main.java", "// A note.\n11 class Main {\n12 List<String> names;\n13 int x = y;\n14 }\n")
        errors = self.jmmvm("Main.java", status=1).stderr
        self.assert_in_order(errors, "line numbers", "java.util.List", "Main.java:4: error", "variable y", "1 error")

    def test_a_guess_is_left_to_the_user_with_its_cause(self) -> None:
        self.write("Main.java", main_class("Main", "Thread.ofVirtual();", "import org.openjdk.jol.info.ClassLayout;")
                   + "class Padded { @sun.misc.Contended long value; }")
        errors = self.jmmvm(f"--java-home={JDK}", "Main.java", status=1).stderr
        self.assert_in_order(errors, "jol-core", "jmmvm layout", "jdk.internal.vm.annotation.Contended")
        self.assertEqual("Java 21" in errors, JDK_RELEASE == 17)

    @unittest.skipUnless(JDK_RELEASE == 17, "Debian's Lombok crashes a newer javac")
    def test_annotation_processors_run_on_each_file(self) -> None:
        self.write("Main.java", main_class("Main", 'log.info("got {}", new Box(3).getSize());', "@Slf4j"))
        self.write("Box.java", "@lombok.Data class Box { final int size; }")
        self.assertIn("INFO Main - got 3", self.jmmvm("-cp", LOMBOK, "Main.java").stderr)

    def test_typographic_hyphens_in_options(self) -> None:
        self.write("Main.java", main_class("Main", 'System.out.println(System.getProperty("a‐b") + args[0]);'))
        done = self.jmmvm("‐Da‐b=c‐d", "-XX:‐UseBiasedLocking", "–engine=switch", "Main.java", "‐x")
        self.assertEqual(done.stdout, "c‐d‐x\n")
        self.assert_in_order(done.stderr, "as -XX:-UseBiasedLocking", "as --engine=switch")
