"""The JDK's native libraries take jmmvm for libjvm.so, so it must export whatever they import from that."""

import re

from support import JDK, JDKS, JMMVM, CliTest


class JdkSymbolsTest(CliTest):
    def test_every_import_is_exported(self) -> None:
        libraries = [library for home in {JDK, *JDKS.values()} for library in home.glob("lib/*.so")]
        imports = self.execute("nm", "-D", "--undefined-only", *libraries).stdout
        exports = self.execute("nm", "-D", "--defined-only", JMMVM).stdout
        wanted = set(re.findall(r"(\w+)@SUNWprivate_1\.1", imports))
        self.assertIn("JVM_LoadLibrary", wanted)
        self.assertEqual(wanted - set(re.findall(r"(\w+)@@SUNWprivate_1\.1", exports)), set())
