"""Runs a Java test on every engine and compares each run with real java, or with the test's own expectations."""

import argparse
import difflib
import fcntl
import re
import shlex
import sys
from dataclasses import replace
from pathlib import Path

from java_programs import Jdk, Program, Run, compile_group

ENGINES = {"switch": "--engine=switch", "template": "--engine=template", "mixed": "-Xmixed", "compiled": "-Xcomp"}
COMPILING_ENGINES = ["mixed", "compiled"]
TIMEOUT_SECONDS = 120
# A line of -XX:+PrintCompilation. It may come in the middle of one of the program's.
LOG_LINE = re.compile(r"[ \d]{6}\d +\d+ [% ][s ][! ]    (?P<method>\S+)(?: @ \d+)? \(\d+ bytes\)(?P<problem>.*)\n")
# A correctly synchronized program prints the same under every model and schedule (JLS 17.4.5).
MODELS = [["--memory=sc", "--seed=1"], ["--memory=tso", "--seed=2"], ["--memory=weak", "--seed=3"],
          ["--memory=jmm", "--seed=4"], ["--memory=jmm", "--reads=random", "--tear-longs", "--seed=5"]]


def expected_run(program: Program, jdk: Jdk) -> Run:
    status = int("".join(program.lines("status")) or 0)
    if lines := program.lines("expect"):
        return Run(status, "".join(line + "\n" for line in lines), "")
    oracle = program.run(jdk.interpreter(), TIMEOUT_SECONDS)
    # A test that breaks half-way on java would otherwise pass on any VM where it breaks too.
    if oracle.status != status:
        sys.exit(f"{program.name} must exit with {status} on java, but: {oracle.ending()}\n{oracle.stderr}")
    return oracle


def faults(program: Program, expected: Run, actual: Run) -> list[str]:
    found = []
    if actual.status != expected.status:
        found.append(f"expected {expected.ending()}, got {actual.ending()}")
    if actual.stdout != expected.stdout:
        difference = difflib.unified_diff(expected.stdout.split("\n"), actual.stdout.split("\n"),
                                          "expected", "jmmvm", lineterm="", n=2)
        found.append("\n".join(list(difference)[:60]))
    rest = actual.stderr
    for wanted in program.lines("stderr"):
        if wanted not in rest:
            found.append(f"stderr lacks, in this order: {wanted}")
            break
        rest = rest.partition(wanted)[2]
    return found


def passes(program: Program, expected: Run, vm: list[str]) -> bool:
    # What a background thread gets compiled before the program ends is a matter of timing.
    to_compile = program.words("compiles") if {"-Xbatch", "-Xcomp"} & set(vm) else []
    if to_compile:
        vm = [*vm, "-XX:+PrintCompilation"]
    actual = program.run(vm, TIMEOUT_SECONDS)
    compiled = {line["method"] for line in LOG_LINE.finditer(actual.stdout) if not line["problem"]}
    if to_compile:
        actual = replace(actual, stdout=LOG_LINE.sub("", actual.stdout))
    found = faults(program, expected, actual)
    found += [f"{method} was never compiled" for method in to_compile if method not in compiled]
    print(f"{'FAILED' if found else 'ok'} in {actual.seconds:.1f} s: {shlex.join(program.command(vm))}")
    if found:
        print(*found, f"stderr:\n{actual.stderr[:4000]}", sep="\n")
    return not found


def ways_to_run(program: Program, options: argparse.Namespace) -> list[list[str]]:
    if program.words("modes") == ["plain"]:
        return [[ENGINES[engine]] for engine in program.words("engines") or ENGINES]
    if options.brief:
        engines = program.words("engines") or ["mixed"]
        return [[ENGINES[engines[-1]]], *(MODELS[3:4] if options.models else [])]
    ways = []
    for engine in program.words("engines") or ENGINES:
        stresses_compiler = options.compiler_stress and engine in COMPILING_ENGINES
        ways.append([ENGINES[engine]])
        if stresses_compiler:
            ways += [[ENGINES[engine], "-Xbatch", stress] for stress in ("--gc-stress", "-XX:+DeoptimizeALot")]
        elif options.gc_stress:
            ways.append([ENGINES[engine], "--gc-stress"])
    return ways + [shlex.split(line) for line in program.lines("also")] + (MODELS if options.models else [])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path)
    parser.add_argument("--jmmvm", type=Path, required=True)
    parser.add_argument("--jdk", type=Path, required=True)
    parser.add_argument("--oracle", type=Path, help="the JDK to compile and compare with, if not that one")
    parser.add_argument("--classes", type=Path, required=True, help="where the group is compiled to")
    parser.add_argument("--gc-stress", action="store_true", help="also run under --gc-stress")
    parser.add_argument("--compiler-stress", action="store_true",
                        help="also run compiled code under --gc-stress and under -XX:+DeoptimizeALot")
    parser.add_argument("--models", action="store_true", help="also run under each memory model")
    parser.add_argument("--brief", action="store_true", help="only one engine and, with --models, one model")
    options = parser.parse_args()
    jdk = Jdk(options.oracle or options.jdk)

    # Tests run in parallel. The first of a group compiles it while the others wait.
    options.classes.parent.mkdir(parents=True, exist_ok=True)
    with options.classes.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        group = compile_group(options.source.parent, options.classes, jdk, options.jmmvm)
    program = next(each for each in group if each.name == options.source.stem)

    expected = expected_run(program, jdk)
    vm = [str(options.jmmvm), f"--java-home={options.jdk}"]
    results = [passes(program, expected, [*vm, *flags]) for flags in ways_to_run(program, options)]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
