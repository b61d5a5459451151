"""Source files as people save and arrange them. Equal text has one cache entry, so most encodings cost no javac."""

from support import CliTest, main_class

CHINESE = """// 可见性：一个线程写，另一个线程读
public class Main {
    public static void main(String[] args) {
        String 问候 = "你好，世界"; /* 表示 */
        System.out.println(问候 + " " + 问候.length() + " line " + new Throwable().getStackTrace()[0].getLineNumber());
    }
}
"""
CHINESE_OUTPUT = "你好，世界 5 line 5\n"


class EncodingTest(CliTest):
    def test_every_encoding_gives_the_result_of_the_clean_file(self) -> None:
        guesses = {"gbk": "GBK", "utf-16-le": "UTF-16LE"}
        for encoding in ["utf-8", "utf-8-sig", "utf-16", "utf-32", "gbk", "utf-16-le"]:
            self.write("Main.java", CHINESE.replace("\n", "\r\n").encode(encoding))
            for locale in ["C", "C.UTF-8", "zh_CN.not-installed"]:
                with self.subTest(encoding=encoding, locale=locale):
                    done = self.jmmvm("Main.java", LANG=locale)
                    self.assertEqual(done.stdout, CHINESE_OUTPUT)
                    if encoding in guesses:
                        self.assert_in_order(done.stderr, "Main.java", guesses[encoding], "--encoding")
                    else:
                        self.assertEqual(done.stderr, "")

    def test_western_text_is_not_taken_for_chinese(self) -> None:
        self.write("Main.java", main_class("Main", 'System.out.println("Größe: élevée");').encode("cp1252"))
        done = self.jmmvm("Main.java")
        self.assertEqual(done.stdout, "Größe: élevée\n")
        self.assertIn("windows-1252", done.stderr)

    def test_one_stray_byte_leaves_the_rest_as_it_is(self) -> None:
        self.write("Main.JAVA", CHINESE.encode().replace(b"/* ", b"/* caf\xe9 "))
        done = self.jmmvm("Main.JAVA")
        self.assertEqual(done.stdout, CHINESE_OUTPUT)
        self.assertIn("line 4", done.stderr)

    def test_a_named_encoding(self) -> None:
        self.write("Main.java", ("\n" + main_class("Main", 'System.out.println("記憶體");')).encode("big5"))
        done = self.jmmvm("--encoding=Big5", "Main.java")
        self.assertEqual((done.stdout, done.stderr), ("記憶體\n", ""))
        self.assertIn("Main.java:2: this line is not valid UTF-8",
                      self.jmmvm("--encoding=UTF-8", "Main.java", status=1).stderr)
        self.assertIn("unknown encoding klingon", self.jmmvm("--encoding=klingon", "Main.java", status=2).stderr)

    def test_pasted_spaces_are_spaces_between_tokens_only(self) -> None:
        source = main_class("Main", """\u3000System.out.println((int) ' ' + "a b\\" " + '"');\u200b""")
        self.write("Main.java", source.replace(" ", "\u00a0"))
        self.assertEqual(self.jmmvm("Main.java").stdout, '160a\u00a0b"\u00a0"\n')


class LayoutTest(CliTest):
    def test_names_and_folders_need_not_match(self) -> None:
        path = self.write("我的 files/my test (1).java", "package com.example.demo;\n" +
                          main_class("Account", "System.out.println(new Throwable().getStackTrace()[0]);"))
        self.assertEqual(self.jmmvm(path, LANG="C").stdout, "com.example.demo.Account.main(my test (1).java:2)\n")

    def test_main_in_a_nested_class_of_a_later_class(self) -> None:
        body = "System.out.println(args[0] + new java.util.Scanner(System.in).nextInt());"
        self.write("Demo.java", f"public class Demo {{}} class Outer {{ {main_class('Inner', body, 'static')} }}")
        self.assertEqual(self.jmmvm("Demo.java", "got ", stdin="7\n").stdout, "got 7\n")

    def test_siblings_are_compiled_as_needed(self) -> None:
        self.write("src/app/Main.java", main_class("Main", "System.out.println(Near.NAME + Extra.NAME + Far.NAME);",
                                                   "package app; import lib.Far;"))
        self.write("src/app/Near.java", 'package app; class Near { static String NAME = "附近"; }'.encode("gbk"))
        self.write("src/app/Misc.java", 'package app; class Extra { static String NAME = " extra"; }')
        self.write("src/lib/Far.java", 'package lib; public class Far { public static String NAME = " far"; }')
        self.write("src/app/Broken.java", "package app; class Broken { this is not Java")
        self.assertEqual(self.jmmvm("src/app/Main.java").stdout, "附近 extra far\n")

    def test_a_neighbours_class_does_not_break_a_file_that_stands_alone(self) -> None:
        self.write("Main.java", main_class("Main", "System.out.println(List.of(1));", "import java.util.*;"))
        self.write("Homework.java", "class List { int head; }")
        self.assertEqual(self.jmmvm("Main.java").stdout, "[1]\n")

    def test_a_script_without_the_suffix(self) -> None:
        self.write("script", "#!/usr/bin/jmmvm --source 17\n" + main_class("Main", "System.exit(3);"))
        self.jmmvm("--source 17", "script", status=3)


class ErrorTest(CliTest):
    def test_compile_errors_have_the_users_file_and_line(self) -> None:
        self.write("a b/练习.java", 'package p;\r\n\r\npublic class Other {\r\n  int n = "文";\r\n}\r\n'.encode("utf-16"))
        done = self.jmmvm("a b/练习.java", status=1, LANG="C")
        self.assertTrue(done.stderr.startswith("a b/练习.java:4: error: incompatible types"), done.stderr)
        self.assertIn('  int n = "文";', done.stderr)
        self.assertEqual((done.stdout, list(self.cache.iterdir())), ("", []))

    def test_an_old_class_file_does_not_hide_an_error_in_its_source(self) -> None:
        self.write("Main.java", main_class("Main", "new Helper();"))
        self.javac(self.write("Helper.java", "class Helper {}"))
        self.write("Helper.java", "class Helper { oops }")
        self.assertIn("Helper.java:1: error", self.jmmvm("Main.java", status=1).stderr)

    def test_files_that_cannot_run(self) -> None:
        self.assertIn("cannot read Absent.java", self.jmmvm("Absent.java", status=1).stderr)
        self.write("Empty.java", "// To do.\n")
        self.assertIn("Empty.java declares no class", self.jmmvm("Empty.java", status=1).stderr)
        self.assertIn("name Empty.java", self.jmmvm("Empty", status=1).stderr)
