"""When the system has no room for another thread, the program gets OutOfMemoryError and can go on."""

from support import ENGINES, JMMVM, CliTest, main_class

START_UNTIL_REFUSED = """
    var release = new java.util.concurrent.Semaphore(0);
    var started = new java.util.ArrayList<Thread>();
    Thread next = null;
    try {
        while (true) {
            next = new Thread(null, release::acquireUninterruptibly, "large", 64 << 20);
            next.start();
            started.add(next);
        }
    } catch (OutOfMemoryError e) {
        System.out.println(e.getMessage());
    }
    System.out.println("refused: " + next.getState() + ", others started: " + !started.isEmpty());
    release.release(started.size());
    for (Thread thread : started) thread.join();
    new Thread(() -> System.out.println("room again")).start();
"""


class ThreadLimitTest(CliTest):
    def test_too_many_threads(self) -> None:
        self.javac(self.write("Many.java", main_class("Many", START_UNTIL_REFUSED)))
        for engine in ENGINES:
            with self.subTest(engine):
                done = self.execute("prlimit", f"--as={6 << 30}", JMMVM, engine, "-Xmx32m", "Many")
                self.assert_in_order(done.stdout, "unable to create native thread",
                                     "refused: NEW, others started: true", "room again")
