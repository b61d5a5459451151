"""The views of locks: --trace=locks, --stats=locks, the lock samples and the thread dump."""

import re
import signal
import subprocess
import threading

from support import ENGINES, JMMVM, SAMPLES, TIMEOUT_SECONDS, CliTest

BANK = """import java.util.*;
public class Bank {
    static class Account {}
    public static void main(String[] args) throws Exception {
        Account account = new Account();
        Thread t2 = new Thread(() -> { synchronized (account) { account.notify(); } }, "t2");
        synchronized (account) {
            t2.start();
            while (t2.getState() != Thread.State.BLOCKED) Thread.sleep(1);
            account.wait();
        }
        t2.join();
        Account key = new Account();
        new HashSet<Account>().add(key);
        synchronized (key) { key.wait(1); }
        new Vector<String>().add("");
        int[] array = new int[1];
        synchronized (array) {}
        try { new Account().notify(); } catch (IllegalMonitorStateException expected) {}
        synchronized (key = new Account()) {}
        System.gc();
        System.out.println(jmmvm.Inspect.state(key));
        while (args.length > 0 && jmmvm.Inspect.state(account) == jmmvm.Inspect.State.INFLATED) Thread.sleep(1);
    }
}
"""

ELIMINATED = """public class Held {
    int count;
    static class Box { synchronized void add(boolean waits) throws Exception { stop(waits); } }
    static void stop(boolean waits) throws Exception {
        if (waits) { System.out.println("stuck"); System.in.read(); }
    }
    void work(boolean waits) throws Exception {
        synchronized (new int[2]) {
            synchronized (this) { count++; }
            synchronized (this) { new Box().add(waits); }
        }
    }
    public static void main(String[] args) throws Exception {
        Held held = new Held();
        for (int call = 1; call <= 5000; call++) held.work(call == 5000);
        System.exit(7);
    }
}
"""

DEADLOCK = """import java.util.concurrent.Phaser;
import java.util.concurrent.locks.ReentrantLock;
public class Deadlock {
    static class Left {}
    static class Right {}
    static synchronized void stay(Object lock) throws Exception { synchronized (lock) { lock.wait(); } }
    public static void main(String[] args) throws Exception {
        Object left = new Left(), right = new Right();
        ReentrantLock lock = new ReentrantLock();
        Runnable meet = new Phaser(3)::arriveAndAwaitAdvance;
        Thread one = new Thread(() -> { synchronized (left) { meet.run(); synchronized (right) {} } }, "one");
        Thread two = new Thread(() -> { synchronized (right) { meet.run(); lock.lock(); } }, "two");
        Thread three = new Thread(() -> { lock.lock(); meet.run(); synchronized (left) {} }, "three");
        Thread idle = new Thread(() -> { try { stay(new Object()); } catch (Exception e) {} }, "idle");
        for (Thread thread : new Thread[] {one, two, three, idle}) thread.start();
        while (one.getState() != Thread.State.BLOCKED || three.getState() != Thread.State.BLOCKED
               || !lock.hasQueuedThread(two) || two.getState() != Thread.State.WAITING
               || idle.getState() != Thread.State.WAITING) Thread.sleep(1);
        System.out.println("stuck");
        System.in.read();
        System.exit(7);
    }
}
"""


def without_words(text: str) -> str:
    """Addresses and hashes differ from run to run."""
    return re.sub(r"0x[0-9a-f]+", "WORD", text)


def traced_classes(trace: str) -> set[str]:
    return set(re.findall(r"^\[[^]]+\] ([^#: ]+)", trace, re.MULTILINE))


class LockViewsTest(CliTest):
    def test_trace_explains_each_transition(self) -> None:
        self.write("Bank.java", BANK)
        for engine in ENGINES:
            trace = self.jmmvm(engine, "--trace=locks", "Bank.java").stderr
            self.assert_in_order(
                trace,
                "[main] Bank$Account#1 at Bank.main(Bank.java:7): biasable -> biased",
                "0x0000000000000005 (101: owner nobody, epoch 0, age 0) -> 0x", "(101: owner main, epoch 0, age 0)",
                "[t2] Bank$Account#1 at Bank.lambda$main$0(Bank.java:6): biased -> thin: revoked: t2 wants it while "
                "main holds it; 1st revocation of Account, bulk rebias at 20",
                "thin -> inflated: t2 wants it while main holds it", "(000: lock record) -> ", "(010: monitor)",
                "t2 gets it, after", "notify: main moves from the wait set", "main was notified",
                "Bank$Account#2 at java.util.HashMap.hash(", "from Bank.main(Bank.java:14)", "is stored in the header",
                "no bias: the hash has taken its bits", "hash moved to the monitor", "main timed out",
                "int[]#1", "no bias: arrays never have one",
                "main calls notify without holding it",
                "[collector] Bank$Account#4: biased -> biasable")
            self.assertIn("parks in the entry queue: main holds it", trace)
            self.assertIn("main waits, and gives up the lock", trace)
            self.assertEqual(traced_classes(trace), {"Bank$Account", "int[]"})

        with self.subTest("filters"):
            for pattern, classes in [("Vector", {"java.util.Vector"}), ("-Account", {"int[]"}),
                                     ("+java.util.Vec*,-int[]", {"Bank$Account", "java.util.Vector"})]:
                trace = self.jmmvm("--trace=locks", f"--trace-filter={pattern}", "Bank.java").stderr
                self.assertEqual(traced_classes(trace), classes)

        with self.subTest("spins and deflation, in a file"):
            done = self.jmmvm("--trace=locks", "--trace-file=trace.txt", "-XX:PreBlockSpin=10",
                              "-XX:GuaranteedAsyncDeflationInterval=10", "Bank.java", "await deflation")
            self.assertEqual(done.stderr, "")
            self.assert_in_order((self.folder / "trace.txt").read_text(), "t2 spins 10 times in vain",
                                 "thin -> inflated", "Bank$Account#1: inflated -> unlocked: deflated")

        with self.subTest("without biasing"):
            trace = self.jmmvm("--trace=locks", "-XX:-UseBiasedLocking", "Bank.java").stderr
            self.assert_in_order(trace, "Account#1 at Bank.main(Bank.java:7): unlocked -> thin", "thin -> inflated")
            self.assertNotIn("bias", trace)

    def test_lock_upgrade_takes_the_same_states_when_watched(self) -> None:
        for engine in ENGINES:
            plain = self.jmmvm(engine, SAMPLES / "LockUpgrade.java").stdout
            self.assertEqual(re.findall(r"0x\w+ (\d+ \w+)", plain),
                             ["101 biasable", "101 biased", "101 biased", "000 thin", "001 unlocked", "000 thin",
                              "010 inflated", "010 inflated", "010 inflated"])
            watched = self.jmmvm(engine, "--trace=locks", "--stats=locks", SAMPLES / "LockUpgrade.java")
            self.assertEqual(without_words(watched.stdout), without_words(plain))
            # Entries: biased, thin, inflated, spun, parked. Then revocations, inflations, waits, and the time blocked.
            self.assertRegex(watched.stderr, r"\n +1 +2 +0 +0 +1 +1 +1 +0 +\d+\.\d+ ms  LockUpgrade\$Account\n")

    def test_bulk_operations(self) -> None:
        for engine in ENGINES:
            done = self.jmmvm(engine, "--trace=locks", "-XX:+PrintBiasedLockingStatistics",
                              SAMPLES / "BulkRebiasAndRevoke.java")
            self.assertRegex(done.stdout, r"from parcel 21 on +0x\w+ 101 biased to courier, epoch 1")
            self.assert_in_order(done.stderr, "after packer has ended; 1st revocation of Parcel",
                                 "20th revocation of Parcel, bulk rebias at 20", "the epoch rises to 1",
                                 "Parcel#21", "rebiased: the bias to packer expired",
                                 "21st revocation of Parcel, bulk revoke at 40", "the class stops being biasable",
                                 "Parcel#41", "its class was bulk revoked")
            self.assertRegex(done.stderr, r"\n +70 +65 +0 +0 +0 +40 .*Parcel; bulk rebiases: 1; bulk revoked\n")
        lowered = self.jmmvm("-XX:BiasedLockingBulkRebiasThreshold=5", SAMPLES / "BulkRebiasAndRevoke.java")
        self.assertRegex(lowered.stdout, r"from parcel  6 on +0x\w+ 101 biased to courier, epoch 1")

    def test_hash_sample(self) -> None:
        states = re.findall(r"0x\w+ \d+ (\w+)", self.jmmvm(SAMPLES / "HashAndLocks.java").stdout)
        self.assertEqual(states, ["biasable", "unlocked", "thin", "unlocked", "biased", "unlocked", "biased",
                                  "inflated", "inflated"])

    def test_static_synchronized_is_thin(self) -> None:
        done = self.jmmvm("--trace=locks", SAMPLES / "SynchronizedAndVolatile.java")
        self.assertEqual(done.stdout, "counted 3, published 3\n")
        self.assert_in_order(done.stderr, "SynchronizedAndVolatile.class at", "unlocked -> thin",
                             "no bias: linking hashes a Class object")

    def test_flags_have_hotspots_limits(self) -> None:
        for flag, complaint in [("BiasedLockingBulkRebiasThreshold=41", "at most BiasedLockingBulkRevokeThreshold"),
                                ("BiasedLockingBulkRevokeThreshold=2501", "a tenth of BiasedLockingDecayTime"),
                                ("BiasedLockingDecayTime=499", "[500 ..."),
                                ("BiasedLockingStartupDelay=5", "multiple of 10"),
                                ("PreBlockSpin=-1", "[0 ...")]:
            self.assertIn(complaint, self.jmmvm(f"-XX:{flag}", "Main", status=2).stderr)

    def test_sigquit_dumps_threads_and_the_program_goes_on(self) -> None:
        self.write("Deadlock.java", DEADLOCK)
        for engine in ENGINES:
            dump = self.dump_threads(engine, "Deadlock.java")
            self.assert_in_order(
                without_words(dump),
                '"one"', "BLOCKED (on object monitor)", "(Deadlock.java:11)",
                '- waiting to lock <WORD> (a Deadlock$Right), which is held by "two"',
                "- locked <WORD> (a Deadlock$Left)",
                '"two" #', "- parking to wait for", 'held by "three"',
                '"three" #', "Locked ownable synchronizers:", "ReentrantLock$NonfairSync",
                '"idle"', "- waiting on <WORD> (a java.lang.Object)",
                "- locked <WORD> (a java.lang.Class for Deadlock)")
            cycle = dump.partition("Found one Java-level deadlock")[2].partition("Java stack information")[0]
            self.assertEqual(re.findall(r'^"(\w+)":', cycle, re.MULTILINE), ["one", "two", "three"])

    def test_a_dump_has_eliminated_and_coarsened_locks_at_their_frames(self) -> None:
        self.write("Held.java", ELIMINATED)
        dump = self.dump_threads("-Xbatch", "-XX:CompileCommand=dontinline,Held::stop", "Held.java",
                                 last_line="Held.main(")
        self.assertEqual(without_words(dump).partition("\tat Held.stop(Held.java:5)\n")[2].split("\n\t"), [
            "\tat Held$Box.add(Held.java:3)",
            "- eliminated <owner is scalar replaced> (a Held$Box)",
            "at Held.work(Held.java:10)",
            "- locked <WORD> (a Held)",
            "- eliminated <owner is scalar replaced> (a [I)",
            "at Held.main(Held.java:15)\n"])

    def dump_threads(self, *arguments: str, last_line: str = "Found 1 deadlock.") -> str:
        """What the program prints on SIGQUIT, once it has said that it is stuck."""
        with subprocess.Popen([JMMVM, *arguments], cwd=self.folder, env=self.environment, stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, text=True) as process:
            watchdog = threading.Timer(TIMEOUT_SECONDS, process.kill)
            watchdog.start()
            self.addCleanup(watchdog.cancel)
            assert process.stdout is not None and process.stdin is not None
            self.assertEqual(process.stdout.readline(), "stuck\n")
            process.send_signal(signal.SIGQUIT)
            dump = ""
            while last_line not in dump and (line := process.stdout.readline()):
                dump += line
            process.stdin.close()
            self.assertEqual(process.wait(), 7)
        return dump
