// How does a lock go from biased (101) to thin (000) to inflated (010)?
//
// One thread alone gets a bias. A second thread, even one that comes after the first has left, ends the bias and takes a
// thin lock. Only two threads at once need a monitor, which stays after both have left.
//
//     jmmvm samples/LockUpgrade.java
//     jmmvm --trace=locks samples/LockUpgrade.java            each step, with its cause
//     jmmvm -XX:-UseBiasedLocking samples/LockUpgrade.java    as on a default JDK 17, which starts at thin
import jmmvm.Inspect;

public class LockUpgrade {
    static class Account {}

    static final Account account = new Account();

    static void show(String stage) {
        System.out.printf("%-28s %s%n", stage, Inspect.header(account));
    }

    static void visit(String stage) {
        synchronized (account) {
            show(stage);
        }
    }

    public static void main(String[] args) throws InterruptedException {
        show("new");
        visit("main is inside");
        show("main has left");

        Thread second = new Thread(() -> visit("a second thread is inside"), "second");
        second.start();
        second.join();
        show("it has left");

        Thread rival = new Thread(() -> visit("the rival is inside"), "rival");
        synchronized (account) {
            show("main is inside again");
            rival.start();
            while (rival.getState() != Thread.State.BLOCKED) Thread.sleep(1);
            show("a rival is blocked");
        }
        rival.join();
        show("all have left");
    }
}
