// check: explore => complete; outcomes RUNNABLE BLOCKED | BLOCKED BLOCKED
// A new thread may not have reached the monitor yet, but a loop that waits for it to get there ends.
public class StateLagsBehindThread {
    public static void main(String[] args) throws Exception {
        Object lock = new Object();
        Thread thread = new Thread(() -> { synchronized (lock) {} });
        synchronized (lock) {
            thread.start();
            Thread.State first = thread.getState();
            while (thread.getState() != Thread.State.BLOCKED) Thread.yield();
            System.out.println(first + " " + thread.getState());
        }
    }
}
