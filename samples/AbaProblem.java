// A CAS checks that a value is the same, not that nothing happened.
//
//     jmmvm samples/AbaProblem.java
//
// main begins to pop A off the lock-free stack A, B, C: it has read the top, A, and its successor, B. Another thread
// then pops A and B, and pushes A back. The top is A again, so main's CAS succeeds and puts B, long gone, back on the
// stack. A stamp that every change raises makes that CAS fail, and main would try again.
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicStampedReference;

public class AbaProblem {
    static class Node {
        final String name;
        Node next;

        Node(String name, Node next) {
            this.name = name;
            this.next = next;
        }

        @Override
        public String toString() {
            return next == null ? name : name + " " + next;
        }
    }

    static Node newStack() {
        return new Node("A", new Node("B", new Node("C", null)));
    }

    static void inAnotherThread(Runnable interference) throws InterruptedException {
        Thread other = new Thread(interference, "other");
        other.start();
        other.join();
    }

    static void withPlainCas() throws InterruptedException {
        AtomicReference<Node> top = new AtomicReference<>(newStack());
        Node a = top.get(), b = a.next;
        inAnotherThread(() -> {
            top.set(b);
            top.set(b.next);
            a.next = top.get();
            top.set(a);
        });
        System.out.print("plain:   the stack is " + top.get());
        System.out.println("; CAS " + top.compareAndSet(a, b) + "; now it is " + top.get());
    }

    static void withStamp() throws InterruptedException {
        AtomicStampedReference<Node> top = new AtomicStampedReference<>(newStack(), 0);
        int stamp = top.getStamp();
        Node a = top.getReference(), b = a.next;
        inAnotherThread(() -> {
            top.set(b, top.getStamp() + 1);
            top.set(b.next, top.getStamp() + 1);
            a.next = top.getReference();
            top.set(a, top.getStamp() + 1);
        });
        System.out.print("stamped: the stack is " + top.getReference());
        System.out.println("; CAS " + top.compareAndSet(a, b, stamp, stamp + 1) + "; now it is " + top.getReference());
    }

    public static void main(String[] args) throws InterruptedException {
        withPlainCas();
        withStamp();
    }
}
