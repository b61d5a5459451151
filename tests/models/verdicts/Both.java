/** Runs two actions in two new threads, and waits for both. */
final class Both {
    interface Action {
        void run() throws Throwable;
    }

    private Both() {}

    static Thread start(String name, Action action) {
        Thread thread = new Thread(() -> {
            try {
                action.run();
            } catch (RuntimeException | Error e) {
                throw e;
            } catch (Throwable e) {
                throw new IllegalStateException(e);
            }
        }, name);
        thread.start();
        return thread;
    }

    static void run(Action first, Action second) throws InterruptedException {
        Thread one = start("one", first), two = start("two", second);
        one.join();
        two.join();
    }
}
