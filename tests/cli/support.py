"""What the command-line tests share: a scratch folder with its own cache, and ways to run jmmvm and the JDK in it."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "samples"
JMMVM = Path(os.environ.get("JMMVM", ROOT / "build" / "jmmvm")).resolve()
JDK = Path(os.environ.get("JMMVM_JDK", "/usr/lib/jvm/java-17-openjdk-amd64")).resolve()
# Each supported JDK that the build has found, by its release.
JDKS = {release: Path(home) for release in (17, 21, 25) if (home := os.environ.get(f"JMMVM_JDK_{release}"))}
JDK_RELEASE = next((release for release, home in JDKS.items() if home.resolve() == JDK), 17)
# On a machine without JDK 17, each run starts with this line. The tests do not see it.
JDK_NOTICE = re.compile(r"(?m)^jmmvm: using JDK .*, because (no older supported one is|the replay token).*\n")
INTERPRETERS = ["--engine=switch", "--engine=template"]
ENGINES = [*INTERPRETERS, "-Xmixed"]
LOMBOK = ":".join(f"/usr/share/java/{name}.jar" for name in ["lombok", "slf4j-api", "slf4j-simple"])
TIMEOUT_SECONDS = 120

Completed = subprocess.CompletedProcess[str]


def main_class(name: str, body: str, header: str = "") -> str:
    """The source of a class whose main method, on line 1, has the given body."""
    return f"{header} public class {name} {{ public static void main(String[] args) throws Exception {{ {body} }} }}\n"


class CliTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        self.folder = scratch / "work"
        self.folder.mkdir()
        self.cache = scratch / "jmmvm"
        self.environment = {"PATH": "/usr/bin:/bin", "HOME": str(scratch), "XDG_CACHE_HOME": str(scratch),
                            "JAVA_HOME": str(JDK), "LANG": "C.UTF-8"}

    def write(self, name: str, content: str | bytes) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def execute(self, *command: str | Path, status: int = 0, stdin: str = "", **environment: str) -> Completed:
        """Runs a command in the scratch folder, and checks its exit status."""
        done = subprocess.run(command, cwd=self.folder, env=self.environment | environment, input=stdin, check=False,
                              capture_output=True, encoding="utf-8", errors="replace", timeout=TIMEOUT_SECONDS)
        done.stdout, done.stderr = JDK_NOTICE.sub("", done.stdout), JDK_NOTICE.sub("", done.stderr)
        self.assertEqual(done.returncode, status, f"{command}\nstdout:\n{done.stdout}\nstderr:\n{done.stderr}")
        return done

    def jmmvm(self, *arguments: str | Path, status: int = 0, stdin: str = "", **environment: str) -> Completed:
        return self.execute(JMMVM, *arguments, status=status, stdin=stdin, **environment)

    def jmmvm_with_any_status(self, *arguments: str | Path) -> Completed:
        """Any but that of a wrong command line."""
        return self.execute("sh", "-c", '"$@"; [ $? -ne 2 ]', "-", JMMVM, *arguments)

    def javac(self, *arguments: str | Path) -> None:
        self.execute(JDK / "bin" / "javac", "-J-XX:TieredStopAtLevel=1", *arguments)

    def jar(self, *arguments: str | Path) -> None:
        self.execute(JDK / "bin" / "jar", *arguments)

    def assert_in_order(self, text: str, *parts: str) -> None:
        for part in parts:
            self.assertIn(part, text)
            text = text.partition(part)[2]
