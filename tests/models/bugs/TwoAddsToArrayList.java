// finds: exception
// memory: sc
// One add can overwrite the other.

import java.util.ArrayList;
import java.util.List;

public class TwoAddsToArrayList {
    static final List<Integer> list = new ArrayList<>(4);

    public static void main(String[] args) throws Exception {
        Thread t1 = new Thread(() -> list.add(1));
        Thread t2 = new Thread(() -> list.add(2));
        t1.start();
        t2.start();
        t1.join();
        t2.join();
        assert list.size() == 2;
    }
}
