// Virtual threads have no names, so a verdict must tell them apart by itself.
// check: explore --memory=sc => exit 1; says deadlock; says (virtual-\d+)\b[\s\S]*(?!\1)virtual-\d
public class VirtualDeadlock {
    static Thread locking(Object outer, Object inner) {
        return Thread.startVirtualThread(() -> {
            synchronized (outer) {
                synchronized (inner) {
                    inner.notify();
                }
            }
        });
    }

    public static void main(String[] args) throws Exception {
        Object one = new Object();
        Object other = new Object();
        Thread first = locking(one, other);
        locking(other, one).join();
        first.join();
    }
}
