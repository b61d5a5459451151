// check: explore --memory=all => exit 0; complete
// The threads share no element, so there is little to search.

import java.util.concurrent.atomic.AtomicIntegerArray;

public class WeakDisjointBlowUp {
    public static void main(String[] args) throws InterruptedException {
        AtomicIntegerArray slots = new AtomicIntegerArray(40);
        Thread low = new Thread(() -> {
            for (int i = 0; i < 20; i++)
                slots.set(i, 1);
        });
        Thread high = new Thread(() -> {
            for (int i = 20; i < 40; i++)
                slots.set(i, 1);
        });
        low.start();
        high.start();
        low.join();
        high.join();
        System.out.println(slots.get(0) + slots.get(39));
    }
}
