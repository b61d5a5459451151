"""Plants findings in a tiny project, to show that checking sources in batches loses none and invents none."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TOOLS = Path(__file__).resolve().parent
HEADER = "#pragma once\nnamespace outer {}\n"


def findings(files: dict[str, str]) -> tuple[int, list[str]]:
    """The exit status, and each finding as FILE:LINE CHECK."""
    sources = [name for name in files if name.endswith(".cpp")]
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder).resolve()
        database = [{"file": f"{root}/{name}", "command": f"c++ -I{root} -std=c++20 -c {name}"} for name in sources]
        for name, text in (files | {"build/compile_commands.json": json.dumps(database)}).items():
            (root / name).parent.mkdir(exist_ok=True)
            (root / name).write_text(text)
        shutil.copy(TOOLS.parents[1] / ".clang-tidy", root)
        done = subprocess.run([sys.executable, str(TOOLS / "tidy.py"), "--clang-tidy", os.environ["CLANG_TIDY"],
                               "--build", "build", *sources], cwd=root, capture_output=True, text=True, check=False)
    found = re.findall(r"([\w.]+:\d+):\d+: error: .*\[([\w-]+)", done.stdout)
    return done.returncode, sorted(map(" ".join, found))


class TidyTest(unittest.TestCase):
    def test_findings_name_their_own_file_and_line(self) -> None:
        self.assertEqual(findings({
            "vm/a.h": HEADER + "void BadName();\n",
            "vm/a.cpp": '#include "vm/a.h"\nint* first = 0;',
            "vm/b.cpp": 'int* second = 0;\n#include "vm/a.h"\n#include "vm/a.h"\n\nnamespace unused = outer;\n',
        }), (1, ["a.cpp:2 modernize-use-nullptr", "a.h:3 readability-identifier-naming",
                 "b.cpp:1 modernize-use-nullptr", "b.cpp:3 readability-duplicate-include",
                 "b.cpp:5 misc-unused-alias-decls"]))

    def test_sources_that_are_clean_alone_are_clean_together(self) -> None:
        for text in ('#include "vm/a.h"\n', "void declared();\n", "namespace {\nint same = 1;\n}  // namespace\n",
                     "namespace { int unscanned = 1; }\n"):
            with self.subTest(text):
                self.assertEqual(findings({"vm/a.h": HEADER, "vm/a.cpp": text, "vm/b.cpp": text}), (0, []))

    def test_a_clash_hides_no_finding(self) -> None:
        text = "namespace { int* same() { return 0; } }\n"
        self.assertEqual(findings({"vm/a.cpp": text, "vm/b.cpp": text, "vm/c.cpp": "int broken = undeclared;\n"}),
                         (1, ["a.cpp:1 modernize-use-nullptr", "b.cpp:1 modernize-use-nullptr",
                              "c.cpp:1 clang-diagnostic-error"]))

    def test_a_folder_keeps_its_own_checks(self) -> None:
        self.assertEqual(findings({
            "jit/.clang-tidy": "InheritParentConfig: true\nChecks: readability-named-parameter\n",
            "jit/a.cpp": "void first(int) {}\n",
            "vm/b.cpp": "void second(int) {}\n",
        }), (1, ["a.cpp:1 readability-named-parameter"]))


if __name__ == "__main__":
    unittest.main()
