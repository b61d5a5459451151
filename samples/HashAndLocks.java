// Where does the hash code go when an object is locked?
//
// The identity hash lives in the header, in the very bits that a bias would use for its owner. So hashing ends the bias
// for good. A thin lock moves the header, hash and all, into a lock record, and a monitor keeps it in its first word.
//
//     jmmvm samples/HashAndLocks.java
//     jmmvm --trace=locks samples/HashAndLocks.java
import jmmvm.Inspect;

public class HashAndLocks {
    static class Account {}

    static void show(String step, Object object) {
        System.out.printf("  %-22s %s%n", step, Inspect.header(object));
    }

    public static void main(String[] args) {
        System.out.println("Hashed first, the object skips the bias:");
        Account hashedFirst = new Account();
        show("new", hashedFirst);
        hashedFirst.hashCode();
        show("hashed", hashedFirst);
        synchronized (hashedFirst) {
            show("locked", hashedFirst);
        }
        show("unlocked", hashedFirst);

        System.out.println("Hashed after it was locked, it loses the bias:");
        Account hashedLater = new Account();
        synchronized (hashedLater) {
            show("locked", hashedLater);
        }
        hashedLater.hashCode();
        show("unlocked and hashed", hashedLater);

        System.out.println("Hashed while it is locked, it inflates without any second thread:");
        Account hashedInside = new Account();
        synchronized (hashedInside) {
            show("locked", hashedInside);
            hashedInside.hashCode();
            show("hashed", hashedInside);
        }
        show("unlocked", hashedInside);
    }
}
