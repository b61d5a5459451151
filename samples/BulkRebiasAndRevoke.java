// Why is the 21st object rebiased, and why does the class give up at 40?
//
// Revoking a bias is costly, so the VM counts revocations for each class. The 20th raises the class's epoch, which makes
// every idle bias expire: the next thread takes it for free. The 40th ends biasing for the class.
//
//     jmmvm samples/BulkRebiasAndRevoke.java
//     jmmvm --trace=locks --stats=locks samples/BulkRebiasAndRevoke.java
//     jmmvm -XX:BiasedLockingBulkRebiasThreshold=5 -XX:BiasedLockingBulkRevokeThreshold=10 samples/BulkRebiasAndRevoke.java
import jmmvm.Inspect;

public class BulkRebiasAndRevoke {
    static class Parcel {}

    /** Locks each parcel once, and prints the state of the first one and of each that differs from the one before. */
    static void lockAll(Parcel[] parcels) {
        Inspect.State previous = null;
        for (int i = 0; i < parcels.length; i++) {
            synchronized (parcels[i]) {
                Inspect.Header header = Inspect.header(parcels[i]);
                if (header.state() != previous) System.out.printf("  from parcel %2d on  %s%n", i + 1, header);
                previous = header.state();
            }
        }
    }

    public static void main(String[] args) throws InterruptedException {
        Parcel[] parcels = new Parcel[45];
        for (int i = 0; i < parcels.length; i++) parcels[i] = new Parcel();

        for (String name : new String[] {"packer", "courier", "customer"}) {
            System.out.println("The " + name + " locks every parcel:");
            Thread thread = new Thread(() -> lockAll(parcels), name);
            thread.start();
            thread.join();
            System.out.printf("  a new parcel       %s%n", Inspect.header(new Parcel()));
            System.out.printf("  revocations        %d%n", Inspect.revocations(Parcel.class));
        }
    }
}
