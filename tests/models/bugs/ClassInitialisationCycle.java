// finds: deadlock
// memory: sc
// Each initialiser needs the class that the other thread is initialising.

public class ClassInitialisationCycle {
    static class A {
        static int value = B.value + 1;
    }

    static class B {
        static int value = A.value + 1;
    }

    public static void main(String[] args) throws Exception {
        Thread t1 = new Thread(() -> System.out.println(A.value));
        Thread t2 = new Thread(() -> System.out.println(B.value));
        t1.start();
        t2.start();
        t1.join();
        t2.join();
    }
}
