"""Every class, package and method that the tables in jmm/library name must exist in the JDK."""

import re

from support import JDK, ROOT, CliTest

LIBRARY = ROOT / "jmm" / "library"


class LibraryTablesTest(CliTest):
    def test_each_class_pattern_matches_a_class(self) -> None:
        listing = self.execute(JDK / "bin" / "jimage", "list", JDK / "lib" / "modules").stdout
        classes = re.findall(r"^\s+(\S+)\.class$", listing, re.MULTILINE)
        rows = re.findall(r'\{"([^"]+)",\s+k\w+,\s+"([^"]*)"\}', (LIBRARY / "jdk_classes.cpp").read_text())
        self.assertGreater(len(rows), 100)
        for pattern, reason in rows:
            with self.subTest(pattern=pattern):
                self.assertTrue(reason)
                if pattern.endswith(("/", "*")):
                    self.assertTrue(any(name.startswith(pattern.rstrip("*")) for name in classes))
                else:
                    self.assertTrue(pattern in classes)

    def test_each_trusted_method_is_declared_by_its_class(self) -> None:
        source = re.sub(r'"\s+"', "", (LIBRARY / "trusted_classes.cpp").read_text())
        for constant, text in re.findall(r'string_view (k\w+) =\s+("[^"]+");', source):
            source = source.replace(f" {constant}}}", f" {text}}}")
        rows = re.findall(r'\{"([\w/$]+)",\s+k\w+,\s+k\w+,\s+"([\w ]+)"\}', source)
        self.assertGreater(len(rows), 40)
        names = sorted({name for name, _ in rows})
        listing = self.execute(JDK / "bin" / "javap", "-p",
                               *("java.util.concurrent." + name.replace("/", ".") for name in names)).stdout
        declarations = dict(zip(names, listing.split("Compiled from")[1:], strict=True))
        for name, methods in rows:
            self.assertEqual([each for each in methods.split() if f" {each}(" not in declarations[name]], [], name)

    def test_each_method_is_declared_by_its_class(self) -> None:
        sources = "".join((LIBRARY / name).read_text()
                          for name in ["model_natives.cpp", "native_effects.cpp", "jni_methods.cpp"])
        sources = sources.replace("(kUnsafe,", '("jdk/internal/misc/Unsafe",')
        rows = set(re.findall(r'(?:>\(|  \{)"((?:java|jdk|sun)/[^"]+)",\s+"(\w*)"', sources))
        self.assertGreater(len(rows), 80)
        names = sorted({name for name, _ in rows})
        listing = self.execute(JDK / "bin" / "javap", "-p", *(name.replace("/", ".") for name in names)).stdout
        declarations = dict(zip(names, listing.split("Compiled from")[1:], strict=True))
        for name, method in rows:
            with self.subTest(name=name, method=method):
                self.assertRegex(declarations[name], rf" {method}\(" if method else " native ")
