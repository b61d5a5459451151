// Teaches where a compiler must put memory barriers, and how few of them cost anything on x86-64: of the ten around
// the volatile accesses of readAndWrite, only the last StoreLoad becomes an instruction.
//
//     jmmvm barriers samples/VolatileBarriers.java --method readAndWrite
//     jmmvm barriers samples/VolatileBarriers.java
public class VolatileBarriers {
    int plain;
    volatile int first = 1;
    volatile int second = 2;

    void readAndWrite() {
        int i = first;
        int j = second;
        plain = i + j;
        first = i + 1;
        second = j * 2;
    }

    // The StoreLoad between these two is what keeps the load from overtaking the store.
    int writeThenRead() {
        first = 1;
        return second;
    }

    synchronized void increment() {
        plain++;
    }

    static class Point {
        final int x;

        Point(int x) {
            this.x = x;
        }
    }

    public static void main(String[] args) {
        VolatileBarriers example = new VolatileBarriers();
        example.readAndWrite();
        example.increment();
        System.out.println(new Point(example.writeThenRead() + example.plain).x);
    }
}
