"""Signals from outside, and what the VM says when it crashes."""

import resource
import signal
import subprocess
from pathlib import Path

from support import ENGINES, JDK, JMMVM, TIMEOUT_SECONDS, CliTest

SERVER = """
public class Server {
    public static void main(String[] args) {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.err.println("hook ran")));
        System.out.println("ready");
        if (args.length == 0) while (true) {}
        while (!System.out.checkError()) System.out.println("more");
        System.err.println("nobody reads");
    }
}
"""

CRASH = """
public class Crash {
    static native void writeTo(long address);
    static native void giveUp();
    static native int descend();

    static void poke() throws Exception {
        var field = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
        field.setAccessible(true);
        ((sun.misc.Unsafe) field.get(null)).compareAndSwapInt(null, 16, 0, 1);
    }

    public static void main(String[] args) throws Exception {
        System.loadLibrary("jni_errors");
        switch (args[0]) {
            case "write" -> writeTo(8);
            case "fatal" -> giveUp();
            case "descend" -> descend();
            default -> poke();
        }
    }
}
"""


class SignalsTest(CliTest):
    def start(self, *arguments: str, launcher: tuple[str, ...] = ()) -> subprocess.Popen[str]:
        """Returns once the program runs. It does not inherit how the test runner treats signals."""
        process = self.enterContext(subprocess.Popen(
            ["env", "--default-signal", *launcher, JMMVM, f"--java-home={JDK}", *arguments],
            cwd=self.folder, env=self.environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True))
        self.addCleanup(process.kill)
        assert process.stdout is not None
        self.assertEqual(process.stdout.readline(), "ready\n")
        return process

    def assert_ends(self, process: subprocess.Popen[str], status: int, stderr: str) -> None:
        assert process.stderr is not None
        self.assertEqual((process.wait(TIMEOUT_SECONDS), process.stderr.read()), (status, stderr))

    def test_signals_from_outside(self) -> None:
        self.javac(self.write("Server.java", SERVER))
        for engine in ENGINES:
            for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
                with self.subTest("runs the hooks", engine=engine, signal=number.name):
                    process = self.start(engine, "Server")
                    process.send_signal(number)
                    self.assert_ends(process, 128 + number, "hook ran\n")
        with self.subTest("an ignored signal stays ignored"):
            process = self.start("Server", launcher=("env", "--ignore-signal=HUP"))
            process.send_signal(signal.SIGHUP)
            process.send_signal(signal.SIGTERM)
            self.assert_ends(process, 128 + signal.SIGTERM, "hook ran\n")
        with self.subTest("a closed pipe is an IOException"):
            process = self.start("Server", "chatter")
            assert process.stdout is not None
            process.stdout.close()
            self.assert_ends(process, 0, "nobody reads\nhook ran\n")

    def test_jstack_attaches(self) -> None:
        self.javac(self.write("Server.java", SERVER))
        process = self.start("Server")
        pid = str(process.pid)
        for command in (["jstack", pid], ["jcmd", pid, "Thread.print"]):
            dump = self.execute(JDK / "bin" / command[0], *command[1:]).stdout
            self.assert_in_order(dump, '"main"', "at Server.main(Server.java:6)")
        refusal = self.execute(JDK / "bin" / "jcmd", pid, "GC.run", status=1)
        self.assertIn("jmmvm answers only jstack", refusal.stdout + refusal.stderr)
        process.terminate()
        self.assertEqual(process.communicate(timeout=TIMEOUT_SECONDS), ("", "hook ran\n"))
        self.assertFalse(Path(f"/tmp/.java_pid{pid}").exists())

    def crash(self, engine: str, how: str, number: signal.Signals) -> str:
        libraries = f"-Djava.library.path={JMMVM.parent / 'tests' / 'jni'}"
        return self.jmmvm(engine, libraries, "Crash", how, status=-number).stderr

    def test_crash_report(self) -> None:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        self.javac(self.write("Crash.java", CRASH))
        for engine in ENGINES:
            with self.subTest(engine=engine):
                self.assert_in_order(self.crash(engine, "write", signal.SIGSEGV), "crashed with SIGSEGV", "address 0x8",
                                     "libjni_errors.so (Java_Crash_writeTo)", 'Java stack of thread "main"',
                                     "at Crash.writeTo(Native Method)", "at Crash.main(Crash.java:16)")
                self.assert_in_order(self.crash(engine, "fatal", signal.SIGABRT),
                                     "FATAL ERROR in native method: out of luck", "at Crash.giveUp(Native Method)")
                self.assert_in_order(self.crash(engine, "descend", signal.SIGSEGV), "at Crash.descend(Native Method)")
                report = self.crash(engine, "poke", signal.SIGSEGV)
                self.assert_in_order(report, "address 0x10", "at Crash.poke(Crash.java:10)", "(Crash.java:19)")
                if engine == "--engine=template":
                    self.assertRegex(report, r"is in generated code: .*(cas|compareAndS)")
