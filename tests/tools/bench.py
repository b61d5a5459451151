"""Times jmmvm's engines beside HotSpot, and prints the Markdown tables of docs/performance.md."""

import argparse
import json
import os
import platform
import re
import shlex
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from java_programs import Jdk, Program, Run, compile_group, run

TESTS = Path(__file__).resolve().parent.parent
KINDS = ("compute", "sync", "startup")
PARTS = ("warm", *KINDS, "javac", "memory", "search")
TIMEOUT_SECONDS = 300
STARTUP_RUNS_PER_ROUND = 5  # They are short, and so they vary more.

MIXED, TEMPLATE, SWITCH, XINT, ZERO, JIT = "jmmvm", "template", "switch", "`-Xint`", "`-zero`", "`java`"

Seconds = dict[str, float]  # One run on each VM.


@dataclass(frozen=True)
class Ratio:
    title: str
    engine: str
    peers: tuple[str, ...]  # The fastest of them counts.

    def of(self, rounds: Sequence[Seconds]) -> float:
        return statistics.median(each[self.engine] / min(each[peer] for peer in self.peers) for each in rounds)


RATIOS = (Ratio("jmmvm / `java`", MIXED, (JIT,)),
          Ratio("template / faster interpreter", TEMPLATE, (XINT, ZERO)),
          Ratio("switch / `-zero`", SWITCH, (ZERO,)))

# What the programs in bench/scale print, in order.
SCALE_FIGURES = {
    "FullCollection": ("Full collection with 20 MB live, ms", "Full collection with 200 MB live, ms"),
    "ManyThreads": ("Start, stop for a collection and join 2,000 live threads, ms",),
    "TwoThreads": ("Work of two computing threads over that of one",),
    "LockEntry": ("Enter and leave a biased lock, ns", "Enter and leave a thin lock, ns"),
}

# The source, the options and the program's arguments. Without a time limit, the search runs until it is complete.
SEARCHES = (("tests/models/litmus/StoreBuffering.java", "--strategy=random --time-limit=2", ""),
            ("tests/models/litmus/StoreBuffering.java", "--strategy=random --time-limit=2 --jobs=2", ""),
            ("samples/PoolTally.java", "", "merge"))
INCOMPLETE = 3


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.1f}" if value >= 10 else f"{value:.2f}"


def print_row(cells: Iterable[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_heading(title: str, columns: Sequence[str]) -> None:
    print(f"\n### {title}\n")
    print_row(columns)
    print_row(["---"] + ["---:"] * (len(columns) - 1))


def checked_run(command: list[str]) -> Run:
    result = run(command, TIMEOUT_SECONDS)
    if result.status != 0:
        sys.exit(f"bench: {shlex.join(command)}: {result.ending()}\n{result.stderr}")
    return result


class Bench:
    def __init__(self, jmmvm: Path, jdk: Jdk, rounds: int) -> None:
        self.jmmvm = jmmvm
        self.jdk = jdk
        self.rounds = rounds
        ours = [str(jmmvm), f"--java-home={jdk.home}"]
        self.vms = {MIXED: ours,
                    JIT: [jdk.tool("java"), "-XX:+UseSerialGC"],
                    TEMPLATE: [*ours, "--engine=template"],
                    SWITCH: [*ours, "--engine=switch"],
                    XINT: jdk.interpreter(),
                    ZERO: [jdk.tool("java"), "-zero", "-XX:+UseSerialGC"]}
        self.programs = self.compile("bench")

    def compile(self, folder: str) -> dict[str, Program]:
        classes = self.jmmvm.parent / "bench" / Path(folder).name
        return {program.name: program for program in compile_group(TESTS / folder, classes, self.jdk, self.jmmvm)}

    def print_setting(self) -> None:
        processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        jdk = re.search(r'JAVA_VERSION="(.*)"', (self.jdk.home / "release").read_text())
        print(f"{processor[1] if processor else platform.machine()}, {len(os.sched_getaffinity(0))} cores, "
              f"Linux {platform.release().split('-')[0]}, JDK {jdk[1] if jdk else 17}. "
              f"Rounds: {self.rounds}. Load average at the start: {os.getloadavg()[0]:.1f}.")

    def time_once(self, command_for: Callable[[list[str]], list[str]]) -> Seconds:
        """The VMs take turns within a round, so that a slow spell of the machine hits all alike."""
        runs = {name: checked_run(command_for(vm)) for name, vm in self.vms.items()}
        for name, result in runs.items():
            if result.stdout != runs[XINT].stdout:
                sys.exit(f"bench: {shlex.join(command_for(self.vms[name]))} printed {result.stdout!r}, "
                         f"but java -Xint printed {runs[XINT].stdout!r}")
        return {name: result.seconds for name, result in runs.items()}

    def print_times(self, name: str, rounds: Sequence[Seconds], ratios: Sequence[Ratio]) -> None:
        times = (number(1000 * statistics.median(each[vm] for each in rounds)) for vm in self.vms)
        print_row([name, *times, *(number(ratio.of(rounds)) for ratio in ratios)])

    def time_programs(self, kind: str) -> None:
        print_heading(kind.capitalize(), ["Wall time, ms", *self.vms, *(ratio.title for ratio in RATIOS)])
        count = self.rounds * (STARTUP_RUNS_PER_ROUND if kind == "startup" else 1)
        measured = []
        for program in self.programs.values():
            if program.words("kind") == [kind]:
                measured.append([self.time_once(program.command) for _ in range(count)])
                self.print_times(program.name, measured[-1], RATIOS)
        means = (statistics.geometric_mean(ratio.of(rounds) for rounds in measured) for ratio in RATIOS)
        print_row(["**Geometric mean**", *[""] * len(self.vms), *(f"**{number(mean)}**" for mean in means)])

    def time_warm_programs(self) -> None:
        """Each runs once in a process of its own, and then again and again in one process, for its fastest round."""
        print_heading("Warm and cold", ["Time, ms", f"{MIXED}, warm", f"{JIT}, warm", "Ratio",
                                        f"{MIXED}, whole process", f"{JIT}, whole process", "Ratio"])
        programs = self.compile("bench/warm")
        harness = programs.pop("Rounds")
        ratios: list[list[float]] = []
        for program in programs.values():
            rounds = [[self.time_warm_and_cold(harness, program, vm) for vm in (MIXED, JIT)]
                      for _ in range(self.rounds)]
            cells = [program.name]
            ratios.append([statistics.median(ours[kind] / theirs[kind] for ours, theirs in rounds) for kind in (0, 1)])
            for kind, ratio in enumerate(ratios[-1]):
                cells += [number(1000 * statistics.median(each[vm][kind] for each in rounds)) for vm in (0, 1)]
                cells.append(number(ratio))
            print_row(cells)
        warm, cold = (f"**{number(statistics.geometric_mean(column))}**" for column in zip(*ratios))
        print_row(["**Geometric mean**", "", "", warm, "", "", cold])

    def time_warm_and_cold(self, harness: Program, program: Program, vm: str) -> tuple[float, float]:
        warm = checked_run([*harness.command(self.vms[vm]), program.name])
        cold = checked_run(program.command(self.vms[vm]))
        if warm.stdout != cold.stdout:
            sys.exit(f"bench: {program.name} printed {warm.stdout!r} when warm on {vm}, but else {cold.stdout!r}")
        return int(warm.stderr.split()[-2]) / 1e9, cold.seconds

    def time_javac(self) -> None:
        print_heading("Javac", ["Wall time, ms", *self.vms, *(ratio.title for ratio in RATIOS)])
        sources = sorted(str(source) for source in (TESTS / "java" / "library").glob("*.java"))
        with tempfile.TemporaryDirectory() as classes:
            javac = ["com.sun.tools.javac.Main", "-encoding", "UTF-8", "-nowarn", "-d", classes, *sources]
            rounds = [self.time_once(lambda vm: [*vm, *javac]) for _ in range(self.rounds)]
        self.print_times(f"{len(sources)} files of `tests/java/library`", rounds, RATIOS)

    def measure_memory_and_scale(self) -> None:
        vms = {name: self.vms[name] for name in (MIXED, JIT, TEMPLATE, SWITCH, XINT)}
        print_heading("Memory and scale", ["", *vms])

        def print_figures(titles: Sequence[str], measure: Callable[[Program, list[str]], list[float]],
                          program: Program) -> None:
            rounds = [{name: measure(program, vm) for name, vm in vms.items()} for _ in range(self.rounds)]
            for index, title in enumerate(titles):
                print_row([title, *(number(statistics.median(each[vm][index] for each in rounds)) for vm in vms)])

        for name in ("Hello", "TreeChurn"):
            print_figures([f"Peak resident memory of {name}, MB"], peak_megabytes, self.programs[name])
        scale = self.compile("bench/scale")
        for name, titles in SCALE_FIGURES.items():
            print_figures(titles, printed_figures, scale[name])

    def measure_searches(self) -> None:
        print_heading("Search", ["`explore`", "Executions", "Seconds", "Executions a second"])
        for source, options, arguments in SEARCHES:
            with tempfile.NamedTemporaryFile() as results:
                command = [str(self.jmmvm), "explore", f"--java-home={self.jdk.home}", f"--json={results.name}",
                           *options.split(), str(TESTS.parent / source), *arguments.split()]
                searches = []
                for _ in range(self.rounds):
                    result = run(command, TIMEOUT_SECONDS)
                    if result.status not in (0, INCOMPLETE):
                        sys.exit(f"bench: {shlex.join(command)}: {result.ending()}\n{result.stdout}{result.stderr}")
                    searches.append(json.loads(Path(results.name).read_text())["searches"][0])
            executions, seconds = (statistics.median(each[key] for each in searches)
                                   for key in ("all_executions", "seconds"))
            print_row([f"`{' '.join(filter(None, (options, source, arguments)))}`", number(executions), number(seconds),
                       number(executions / seconds)])


def peak_megabytes(program: Program, vm: list[str]) -> list[float]:
    """A child's peak starts at its parent's size, so the parent is GNU time rather than Python."""
    kilobytes = checked_run(["time", "--format=%M", *program.command(vm)]).stderr.split()[-1]
    return [int(kilobytes) / 1024]


def printed_figures(program: Program, vm: list[str]) -> list[float]:
    return [float(word) for word in checked_run(program.command(vm)).stdout.split()]


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; by default all")
    parser.add_argument("--rounds", type=int, default=3, metavar="N",
                        help="each figure is the median of N rounds, of about two minutes each (default: 3)")
    parser.add_argument("--jmmvm", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--jdk", type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := [part for part in options.parts if part not in PARTS]:
        parser.error(f"no part is called {unknown[0]}; there are {', '.join(PARTS)}")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")

    bench = Bench(options.jmmvm.resolve(), Jdk(options.jdk), options.rounds)
    bench.print_setting()
    for part in options.parts or PARTS:
        if part in KINDS:
            bench.time_programs(part)
        elif part == "warm":
            bench.time_warm_programs()
        elif part == "javac":
            bench.time_javac()
        elif part == "search":
            bench.measure_searches()
        else:
            bench.measure_memory_and_scale()


if __name__ == "__main__":
    main()
