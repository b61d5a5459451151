// The repairs of text that was copied from PDFs and blogs.
#include <doctest/doctest.h>

#include <string>

#include "cli/program/repair/text_repair.h"

namespace jmmvm::cli {
namespace {

std::string repaired(const std::string& text) { return repair_text(text, LineNumbers::kRemove).utf8; }

TEST_CASE("line numbers go in each of their forms, and lines stay where they are") {
    const std::string bare = "class A {\nint x;\n\n}";
    for (const char* pasted : {
             "1class A {\n2int x;\n3\n4}",
             "01.class A {\n02.int x;\n03.\n04.}",
             "  8:class A {\r\n  9:int x;\r\n 10:\r\n 11:}",
             "[1]class A {\n[2]int x;\n[3]\n[4]}",
             "1 |class A {\n2 |int x;\n3 |\n4 |}",
             "9class A {\n1 0int x;\n1 1\n1 2}",
             "41class A {\n42int x;\n\n44}",
             "class A {1\nint x;2\n3\n}4",
             "1、class A {\n2、int x;\n3、\n4、}",
             "１class A {\n２int x;\n３\n４}",
             "Line 1:class A {\nLine 2:int x;\nLine 3:\nLine 4:}",
             "| 1 |class A {|\n| 2 |int x;|\n| 3 ||\n| 4 |}|",
             "10class A {\n20int x;\n30\n40}",
             "1.class A {\n1.int x;\n1.\n1.}",
             "（1）class A {\n（2）int x;\n（3）\n（4）}",
             "1-class A {\n2-int x;\n3-\n4-}",
             "#class A {\n#int x;\n#\n#}",
             "1class A {\u20282int x;\u20283\u20284}",
         }) {
        CAPTURE(pasted);
        CHECK(repaired(pasted) == bare);
    }
    CHECK(repaired("1\n2\n3\nclass A {\n}") == "\n\n\nclass A {\n}");
    CHECK(repaired("1\nclass A {\n2\nint x;\n3\n}") == "\nclass A {\n\nint x;\n\n}");
    CHECK(repaired("1.\n2.\n3.\nclass A {\n}") == "\n\n\nclass A {\n}");
    CHECK(repaired("5a\n\n\n\n\n10b\n\n\n\n\n15c") == "a\n\n\n\n\nb\n\n\n\n\nc");
    CHECK(repaired("1. 2. 3.\nclass A {\n}") == "\nclass A {\n}");
    CHECK(repaired("class A {\n}\n* 1\n* 2\n* 3") == "class A {\n}\n\n\n");
    CHECK(repaired("class A {\n}\n123456789101112") == "class A {\n}\n");
    CHECK(repaired("1class A {\n2int x;\n3}\n1class B {\n2int y;\n3}") == "class A {\nint x;\n}\nclass B {\nint y;\n}");
}

TEST_CASE("digits that are code stay") {
    CHECK(repaired("8 class A {\n9 int[] a = {\n1 0 7, 8,\n9 };\n1 1}") == " class A {\n int[] a = {\n 7, 8,\n9 };\n}");
    CHECK(repaired("1 class A { int x = f(\n2);\n2 int y =\n3100;\n4 }") ==
          " class A { int x = f(\n2);\n int y =\n100;\n }");
    for (const char* java : {"class A { int[] a = {\n1, 5,\n2, 6,\n3, 7,\n4}; }", "class A { int x =\n1 +\n2 +\n3; }",
                             "class A {\nint a; // 1\nint b; // 2\nint c;\nint d;\n}",
                             "class A { Object[] a = {\n1 , A.class,\n2 , B.class}; }",
                             "class A { /*\n1. avoid locks\n2. use volatile\n*/ }"}) {
        CAPTURE(java);
        CHECK(repaired(java) == java);
    }
}

TEST_CASE("a line that the page has wrapped within a token is joined again") {
    CHECK(repaired("1 class A { // a long \nstory\n2 }") == " class A { // a long story\n\n }");
    CHECK(repaired("1 class A { String s = \"a \nb\";\n2 }") == " class A { String s = \"a b\";\n\n }");
    CHECK(repaired("1 class A { int count; int x = cou\nnt; static\nint y;\n2 }") ==
          " class A { int count; int x = count; static\n\nint y;\n }");
}

TEST_CASE("typographic characters become plain outside literals and comments") {
    CHECK(repaired("f（() ‐> a − b， “x；y”， ‘c’）； // “so”；") == "f(() -> a - b, \"x；y\", 'c'); // “so”；");
    CHECK(repaired("f(5 × 2、\u200Ex - > i-- > 0)①") == "f(5 * 2,x -> i-- > 0)");
    CHECK(repaired("ﬁnal int n = 0×1F；") == "final int n = 0x1F;");
    CHECK(repaired("p(“say “hi” twice” + \"a “b”, c\" + ”d\" + \"e”);") ==
          "p(\"say “hi” twice\" + \"a “b”, c\" + \"d\" + \"e\");");
    CHECK(repair_text("s = \"“”\" + '’' + \"\"\"\n “a” – \"b\"\"\"\"; /* ’ */", LineNumbers::kKeep).repairs.empty());
}

TEST_CASE("a long dash is one hyphen or two by its place, and stays where it could be either") {
    CHECK(repaired("i–; –j; k = a – b–1; while (n– > 0) f(–1);") == "i--; --j; k = a - b-1; while (n-- > 0) f(-1);");
    CHECK(repaired("i––; k = –j;") == "i--; k = -j;");
    CHECK(repaired("if (–count == 0) return –x;") == "if (–count == 0) return –x;");
}

TEST_CASE("markup goes") {
    CHECK(repaired("```java\nList&lt;A&gt; a = b &amp; c;\n```\n") == "\nList<A> a = b & c;\n");
    CHECK(repaired("List&lt;A&gt; a = new List<>();") == "List<A> a = new List<>();");
    CHECK(repaired("s = \"a &lt; b\";") == "s = \"a &lt; b\";");
}

}  // namespace
}  // namespace jmmvm::cli
