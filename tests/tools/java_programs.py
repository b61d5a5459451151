"""Java programs that say in comments how to run them, for the test runner and the benchmarks."""

import hashlib
import re
import shlex
import shutil
import subprocess
import time
import zipfile
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Run:
    status: int | None  # None if it ran out of time.
    stdout: str
    stderr: str
    seconds: float = 0.0

    def ending(self) -> str:
        return "timed out" if self.status is None else f"exit status {self.status}"


def run(command: list[str], timeout: float, stdin: str = "") -> Run:
    def text(output: bytes | None) -> str:
        return (output or b"").decode(errors="replace")

    start = time.perf_counter()
    try:
        done = subprocess.run(command, input=stdin.encode(), capture_output=True, timeout=timeout, check=False)
    except subprocess.TimeoutExpired as expired:
        return Run(None, text(expired.stdout), text(expired.stderr), timeout)
    return Run(done.returncode, text(done.stdout), text(done.stderr), time.perf_counter() - start)


@dataclass(frozen=True)
class Jdk:
    home: Path

    def tool(self, name: str) -> str:
        return str(self.home / "bin" / name)

    def release(self) -> str:
        with zipfile.ZipFile(self.home / "lib" / "jrt-fs.jar") as jar:
            return str(re.findall(r"Implementation-Version: (\d+)", jar.read("META-INF/MANIFEST.MF").decode())[0])

    def interpreter(self) -> list[str]:
        """HotSpot as jmmvm is compared with it: no compiler, and the serial collector."""
        return [self.tool("java"), "-Xint", "-XX:+UseSerialGC"]


def api_jar(jmmvm: Path) -> Path:
    return jmmvm.parent / "share" / "jmmvm" / "jmmvm.jar"


class Program:
    def __init__(self, source: Path, classes: Path, jmmvm: Path) -> None:
        self.source = source
        self.name = source.stem
        self.text = source.read_text("utf-8")
        self.classes = classes
        self.libraries = self.words("classpath")
        if re.search(r"\bjmmvm\.[A-Z]", self.text):
            self.libraries.append(str(api_jar(jmmvm)))

    def lines(self, key: str) -> list[str]:
        """What follows each `// key:`. Only an expectation may stand after code on its line."""
        start = ".*?" if key == "expect" else ""
        return re.findall(rf"^{start}// {key}:[ ]?(.*)$", self.text, re.MULTILINE)

    def words(self, key: str) -> list[str]:
        return shlex.split(" ".join(self.lines(key)))

    def runs_on(self, jdk: Jdk) -> bool:
        return not self.words("jdks") or jdk.release() in self.words("jdks")

    def command(self, vm: list[str]) -> list[str]:
        class_path = ":".join([str(self.classes), *self.libraries])
        return [*vm, *self.words("flags"), "-cp", class_path, self.name, *self.words("args")]

    def run(self, vm: list[str], timeout: float) -> Run:
        return run(self.command(vm), timeout, "".join(self.lines("stdin")).replace("\\n", "\n"))


def compile_group(folder: Path, classes: Path, jdk: Jdk, jmmvm: Path) -> list[Program]:
    """Compiles a folder's sources together, unless `classes` already holds the result."""
    programs = [Program(source, classes, jmmvm) for source in sorted(folder.glob("*.java"))]
    programs = [each for each in programs if each.runs_on(jdk)]
    libraries = sorted({library for program in programs for library in program.libraries})
    inputs = [*(program.source for program in programs), *map(Path, libraries), jdk.home / "lib" / "jrt-fs.jar"]
    stamp = classes / (hashlib.sha256(b"".join(path.read_bytes() for path in inputs)).hexdigest() + ".stamp")
    if not stamp.exists():
        shutil.rmtree(classes, ignore_errors=True)
        classes.mkdir(parents=True)
        options = dict.fromkeys(option for program in programs for option in program.words("javac"))
        subprocess.run([jdk.tool("javac"), "-J-XX:TieredStopAtLevel=1", "-encoding", "UTF-8", "-nowarn",
                        "-cp", ":".join([str(classes), *libraries]), "-d", str(classes), *options,
                        *(str(program.source) for program in programs)], check=True)
        stamp.touch()
    return programs
