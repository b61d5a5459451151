"""Every class, package and method that the tables in jmm/library and runtime/jdk name must exist in each JDK."""

import re
from pathlib import Path

from support import JDK, JDKS, ROOT, CliTest

LIBRARY = ROOT / "jmm" / "library"
Member = tuple[str, str]

# The rows that not every JDK has a use for, and the releases that do.
RELEASES = {
    "java/lang/ThreadBuilders": [21, 25], "java/lang/ThreadBuilders$BoundVirtualThread": [21, 25],
    "java/lang/ScopedValue": [21, 25], "jdk/internal/vm/ThreadContainers": [21, 25],
    "jdk/internal/foreign/MemorySessionImpl": [21, 25], "jdk/internal/lang/stable/": [25],
    "jdk/internal/reflect/Unsafe*": [17, 21],
    "jdk/internal/reflect/NativeMethodAccessorImpl": [17, 21],
    "jdk/internal/reflect/NativeConstructorAccessorImpl": [17, 21],
    "jdk/internal/reflect/DirectMethodHandleAccessor$NativeAccessor": [21, 25],
    "jdk/internal/reflect/DirectConstructorHandleAccessor$NativeAccessor": [21, 25],
    **{f"jdk/internal/reflect/MethodHandle{name}FieldAccessorImpl": [21, 25]
       for name in "Boolean Byte Character Short Integer Long Float Double Object".split()},
    "java/lang/StrictMath.": [17], "java/security/AccessController.": [17, 21],
    "java/lang/StringUTF16.isBigEndian": [17, 21], "java/lang/StringCoding.countPositives": [21, 25],
    "java/lang/Thread.currentCarrierThread": [21, 25], "java/lang/Thread.scopedValueCache": [21, 25],
    "java/lang/Thread.setScopedValueCache": [21, 25], "java/lang/Thread.ensureMaterializedForStackWalk": [21, 25],
    "java/lang/ref/PhantomReference.clear0": [25],
    "ThreadPerTaskExecutor": [21, 25], "ForkJoinPool.externalPush": [17], "ForkJoinPool.poolSubmit": [21, 25],
    "sun/nio/ch/SocketDispatcher.write0": [21, 25], "sun/nio/ch/SocketDispatcher.writev0": [21, 25],
}


def applies(release: int, name: str, member: str | None = None) -> bool:
    return release in RELEASES.get(name, RELEASES.get(f"{name}.{member}", [release]))


def with_constants(source: Path) -> str:
    """The source, with the text of each string constant in place of its name."""
    text = re.sub(r'"\s+"', "", source.read_text())
    for constant, value in re.findall(r'string_view (k\w+) =\s+("[^"]+");', text):
        text = re.sub(rf"\b{constant}\b", value, text)
    return text


def renamings(release: int) -> dict[Member, Member]:
    """As JdkRelease::locate has them. A member that is gone has empty names."""
    text = "".join(with_constants(ROOT / "runtime" / "jdk" / f"jdk{each}.cpp") for each in (21, 25) if each <= release)
    rows = re.findall(r'\{\{"([^"]+)",\s+"(\w+)"\},\s+\{(?:"([^"]+)",\s+"(\w+)")?\}\}', text)
    return {(old_class, old): (new_class, new) for old_class, old, new_class, new in rows}


class LibraryTablesTest(CliTest):
    def jdks(self) -> dict[int, Path]:
        return JDKS or {int(re.findall(r"\d+", self.execute(JDK / "bin" / "javac", "-version").stdout)[0]): JDK}

    def undeclared(self, jdk: Path, members: set[Member]) -> list[Member]:
        """An empty name stands for any native method."""
        names = sorted({name for name, _ in members})
        listing = self.execute(jdk / "bin" / "javap", "-p", *(name.replace("/", ".") for name in names)).stdout
        declarations = dict(zip(names, listing.split("Compiled from")[1:], strict=True))
        return sorted((name, member) for name, member in members
                      if not re.search(rf" {member}(\(|;| =)" if member else " native ", declarations[name]))

    def test_each_class_pattern_matches_a_class(self) -> None:
        rows = re.findall(r'\{"([^"]+)",\s+k\w+,\s+"([^"]*)"\}', (LIBRARY / "jdk_classes.cpp").read_text())
        self.assertGreater(len(rows), 100)
        self.assertTrue(all(reason for _, reason in rows))
        for release, jdk in self.jdks().items():
            listing = self.execute(jdk / "bin" / "jimage", "list", jdk / "lib" / "modules").stdout
            classes = re.findall(r"^\s+(\S+)\.class$", listing, re.MULTILINE)

            def matches(pattern: str) -> bool:
                if pattern.endswith(("/", "*")):
                    return any(name.startswith(pattern.rstrip("*")) for name in classes)
                return pattern in classes

            with self.subTest(release=release):
                self.assertEqual([each for each, _ in rows if applies(release, each) and not matches(each)], [])

    def test_each_trusted_method_is_declared_by_its_class(self) -> None:
        rows = re.findall(r'\{"([\w/$]+)",\s+k\w+,\s+k\w+,\s+"([\w ]+)"\}',
                          with_constants(LIBRARY / "trusted_classes.cpp"))
        self.assertGreater(len(rows), 40)
        for release, jdk in self.jdks().items():
            members = {(f"java/util/concurrent/{name}", method) for name, methods in rows
                       for method in methods.split() if applies(release, name, method)}
            with self.subTest(release=release):
                self.assertEqual(self.undeclared(jdk, members), [])

    def test_each_method_is_declared_by_its_class(self) -> None:
        sources = "".join(with_constants(LIBRARY / name)
                          for name in ["model_natives.cpp", "native_effects.cpp", "jni_methods.cpp"])
        rows = set(re.findall(r'(?:>\(|  \{)"((?:java|jdk|sun)/[^"]+)",\s+"(\w*)"', sources))
        self.assertGreater(len(rows), 80)
        for release, jdk in self.jdks().items():
            renamed = renamings(release)
            self.assertEqual(bool(renamed), release > 17)
            members = {renamed.get(row, row) for row in rows if applies(release, *row)} | set(renamed.values())
            with self.subTest(release=release):
                self.assertEqual(self.undeclared(jdk, members - {("", "")}), [])
