"""The samples whose output does not depend on luck, on every engine."""

from support import ENGINES, INTERPRETERS, SAMPLES, CliTest


class SamplesTest(CliTest):
    def assert_prints(self, sample: str, arguments: list[str], pattern: str, engines: list[str] = ENGINES) -> None:
        for engine in engines:
            with self.subTest(engine):
                done = self.jmmvm(engine, "--sun-misc-unsafe-memory-access=allow", SAMPLES / f"{sample}.java",
                                  *arguments)
                self.assertRegex(done.stdout, pattern)
                self.assertEqual(done.stderr, "")

    def test_visibility_loop_ends_on_hardware(self) -> None:
        ends = r"(?s)threadB clears the flag.*threadA saw false"
        self.assert_prints("VisibilityTest", ["volatile"], ends)
        self.assert_prints("VisibilityTest", [], ends, INTERPRETERS)
        # If the compiler has hoisted the plain read in time, the VM ends the loop and says so.
        done = self.jmmvm("-Xmixed", SAMPLES / "VisibilityTest.java")
        self.assertRegex(done.stdout, ends)
        self.assertRegex(done.stderr, r"\A\Z|\Ajmmvm: thread .threadA. is spinning .* on a stale value")

    def test_unsafe_cas(self) -> None:
        self.assert_prints("UnsafeCas", [], "^value is at offset 12\n"
                                            "expect 0, set 3: true, value = 3\n"
                                            "expect 3, set 5: true, value = 5\n"
                                            "expect 3, set 8: false, value = 5\n$")

    def test_aba_problem(self) -> None:
        self.assert_prints("AbaProblem", [], "^plain:   the stack is A C; CAS true; now it is B C\n"
                                             "stamped: the stack is A C; CAS false; now it is A C\n$")
