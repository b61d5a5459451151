"""Checks the programs of one folder in tests/models against the verdicts in their first lines."""

import argparse
import fnmatch
import json
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from java_programs import Jdk, Program, Run, compile_group, run

TIMEOUT_SECONDS = 600
SEARCH = ["explore", "--time-limit=500"]

Report = dict[str, Any]


@dataclass(frozen=True)
class Vm:
    jmmvm: Path
    jdk: Path
    is_brief: bool

    def command(self, *words: str) -> list[str]:
        return [str(self.jmmvm), *words, f"--java-home={self.jdk}"]


def run_with_report(program: Program, command: list[str]) -> tuple[Run, Report]:
    with tempfile.NamedTemporaryFile("r") as file:
        result = program.run([*command, f"--json={file.name}"], TIMEOUT_SECONDS)
        text = file.read()
    if not text:
        sys.exit(f"{program.name}: no report from {command}: {result.ending()}\n{result.stderr}")
    return result, json.loads(text)


def replay_faults(program: Program, vm: Vm, outcome: Report) -> Iterator[str]:
    result, report = run_with_report(program, vm.command(f"--replay={outcome['replay']}"))
    if (report["status"], result.stdout) != (outcome["status"], outcome["stdout"]):
        yield f"the replay of {outcome} gave {report['status']} and {result.stdout!r}"


def litmus_faults(program: Program, vm: Vm) -> Iterator[str]:
    _, report = run_with_report(program, vm.command(*SEARCH, "--memory=all"))
    if not report["complete"]:
        yield f"incomplete: {report['searches']}"
    found = {model: {outcome["stdout"].strip() for outcome in report["outcomes"] if outcome["memory"] == model}
             for model in ("sc", "tso", "weak", "jmm")}
    for model in ("sc", "tso", "jmm"):
        if found[model] != set(program.lines(model)[0].split(" | ")):
            yield f"{model} gave {sorted(found[model])}"
    if not found["tso"] <= found["weak"] <= found["jmm"]:
        yield f"weak is not between tso and jmm: {sorted(found['weak'])}"
    yield from replay_faults(program, vm, report["outcomes"][-1])


def bug_faults(program: Program, vm: Vm) -> Iterator[str]:
    wanted = program.lines("finds")[0]
    result, report = run_with_report(program, vm.command(*SEARCH, f"--memory={program.lines('memory')[0]}"))
    failures = [outcome for outcome in report["outcomes"] if outcome["status"] != "ok"]
    if {outcome["status"] for outcome in failures} != {wanted} - {"none"} or result.status != int(wanted != "none"):
        yield f"wanted {wanted}, got {result.ending()}:\n{result.stdout}"
    for outcome in failures[:1]:
        yield from replay_faults(program, vm, outcome)


def race_faults(program: Program, vm: Vm) -> Iterator[str]:
    patterns = [name.replace("[", "[[]") for name in program.lines("races")[0].split(", ") if name != "none"]
    for seed in range(1 if vm.is_brief else 3):
        result, report = run_with_report(program, vm.command("--races", f"--seed={seed}"))
        found = [race["location"] for race in report["races"]]
        matches = [fnmatch.filter(found, pattern) for pattern in patterns]
        if not all(matches) or sum(map(len, matches)) != len(found) or result.status != (66 if patterns else 0):
            yield f"seed {seed}: {result.ending()}, with races on {found}\n{result.stderr}"


def holds(clause: str, result: Run, report: Report) -> bool:
    word, _, value = clause.partition(" ")
    outcomes = {outcome["stdout"].strip() for outcome in report.get("outcomes", [])}
    is_said = word in ("says", "omits") and re.search(value, result.stdout + result.stderr, re.IGNORECASE) is not None
    return {"exit": str(result.status) == value, "prints": result.stdout.strip() == value,
            "says": is_said, "omits": not is_said, "complete": report.get("complete") is True,
            "outcomes": outcomes == set(value.split(" | ")), "includes": value in outcomes,
            "excludes": value not in outcomes}[word]


def check_faults(program: Program, vm: Vm) -> Iterator[str]:
    """Runs each `// check: ARGUMENTS => CLAUSE; CLAUSE`. `{}` marks the program's place, if it is not last."""
    is_compiled = (program.classes / f"{program.name}.class").exists()
    target = ["-cp", str(program.classes), program.name] if is_compiled else [str(program.source)]
    for line in program.lines("check") + program.lines(f"check on {Jdk(vm.jdk).release()}"):
        command, _, clauses = line.partition(" => ")
        before, _, after = command.partition("{}")
        with tempfile.NamedTemporaryFile("r") as file:
            options = [*SEARCH[1:], f"--json={file.name}"] if command.startswith("explore") else []
            words = before.split()
            result = run([*vm.command(*words[:1], *options, *words[1:]), *target, *after.split()], TIMEOUT_SECONDS)
            report = json.loads(file.read() or "{}")
        if broken := [clause for clause in clauses.split("; ") if not holds(clause, result, report)]:
            yield f"{command}: wanted {'; '.join(broken)}, got {result.ending()}:\n{result.stdout}{result.stderr}"


CHECKS: dict[str, Callable[[Program, Vm], Iterator[str]]] = {
    "litmus": litmus_faults, "bugs": bug_faults, "races": race_faults, "verdicts": check_faults,
    "causality": check_faults, "jcstress": check_faults, "java21": check_faults, "java25": check_faults}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--jmmvm", type=Path, required=True)
    parser.add_argument("--jdk", type=Path, required=True)
    parser.add_argument("--classes", type=Path, required=True, help="where the folder is compiled to")
    parser.add_argument("--only", default="", help="only the programs that have this in their names")
    parser.add_argument("--brief", action="store_true", help="one seed for each race")
    options = parser.parse_args()

    status = 0
    if options.folder.name == "jcstress":  # jmmvm compiles these itself, with the result classes that it generates.
        programs = [Program(source, options.classes, options.jmmvm) for source in sorted(options.folder.glob("*.java"))]
    else:
        programs = compile_group(options.folder, options.classes, Jdk(options.jdk), options.jmmvm)
    for program in programs:
        if options.only not in program.name or not program.runs_on(Jdk(options.jdk)):
            continue
        faults = list(CHECKS[options.folder.name](program, Vm(options.jmmvm, options.jdk, options.brief)))
        print(f"{'FAILED' if faults else 'ok'}: {program.name}", *faults, sep="\n  ")
        status |= bool(faults)
    return status


if __name__ == "__main__":
    sys.exit(main())
