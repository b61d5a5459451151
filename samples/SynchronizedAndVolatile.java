// What do synchronized and volatile become in machine code?
//
// Both need a locked instruction, and neither has a bytecode of its own here. The volatile store is a plain putstatic,
// which the VM follows with `lock addl`. The synchronized method has only a flag: its entry takes the lock of the Class
// object with `lock cmpxchg`. That lock is thin, never biased, because linking a class gives its Class object a hash.
//
//     jmmvm -XX:CompileCommand=print,SynchronizedAndVolatile::publish samples/SynchronizedAndVolatile.java
//     jmmvm -XX:CompileCommand=print,SynchronizedAndVolatile::count samples/SynchronizedAndVolatile.java
//     jmmvm barriers samples/SynchronizedAndVolatile.java
//     jmmvm --trace=locks samples/SynchronizedAndVolatile.java
public class SynchronizedAndVolatile {
    static int counted;
    static volatile int published;

    static synchronized void count() {
        counted++;
    }

    static void publish() {
        published = counted;
    }

    public static void main(String[] args) {
        for (int i = 0; i < 3; i++) {
            count();
            publish();
        }
        System.out.println("counted " + counted + ", published " + published);
    }
}
