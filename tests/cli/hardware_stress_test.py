"""Store buffering on the real CPU. How often an outcome appears is the machine's affair; which ones may is ours."""

import json

from support import ENGINES, SAMPLES, CliTest

SAMPLE_COUNT = 1_000_000
INTERLEAVINGS = {"0, 1", "1, 0", "1, 1"}


class StoreBufferingTest(CliTest):
    def test_outcomes_stay_within_tso(self) -> None:
        for engine in ENGINES:
            self.jmmvm("stress", engine, f"--max-executions={SAMPLE_COUNT}", "--time-limit=10", "--timeout=60",
                       "--compare", "--json=out.json", SAMPLES / "jcstress" / "StoreBuffering.java")
            tests = json.loads((self.folder / "out.json").read_text())["tests"]
            for test, allowed in zip(tests, [INTERLEAVINGS | {"0, 0"}, INTERLEAVINGS], strict=True):
                self.assertIn({"memory": "tso", "complete": True}, test["searches"])
                self.assertEqual({each["outcome"] for each in test["outcomes"] if each["models"]["tso"]}, allowed)
                seen = {each["outcome"] for each in test["outcomes"] if each["count"] > 0}
                self.assertTrue(seen)
                self.assertLessEqual(seen, allowed)
