"""Replay tokens of version r1, and the keys of JSON version 1, must work for ever.

tests/released/commands.jsonl holds what a build that made such tokens gave. Never regenerate it with a later one.
"""

import json
import unittest

from support import JDK_RELEASE, ROOT, CliTest

RELEASED = ROOT / "tests" / "released"


def key_paths(value: object, path: str = "") -> set[str]:
    if isinstance(value, dict):
        return {each for key, item in value.items() for each in {f"{path}/{key}"} | key_paths(item, f"{path}/{key}")}
    return {each for item in value for each in key_paths(item, path)} if isinstance(value, list) else set()


@unittest.skipUnless(JDK_RELEASE == 17, "those tokens were made on JDK 17, and hold only there")
class ReleasedTest(CliTest):
    def test_old_commands_give_what_they_gave(self) -> None:
        self.javac("-d", ".", RELEASED / "Released.java")
        for line in (RELEASED / "commands.jsonl").read_text().splitlines():
            case = json.loads(line)
            with self.subTest(options=case["options"], arguments=case["arguments"]):
                done = self.jmmvm(*case["options"], "--json=result.json", "Released", *case["arguments"],
                                  status=case["status"])
                report = json.loads((self.folder / "result.json").read_text())
                self.assertEqual(report["version"], 1)
                if "keys" in case:
                    self.assertEqual(set(case["keys"]) - key_paths(report), set())
                else:
                    self.assertEqual(done.stdout, case["stdout"])
                    self.assertEqual("--replay=" + report["replay"], case["options"][0])
