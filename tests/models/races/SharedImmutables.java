// races: none
// Strings, boxes and a map that is only read may be shared, though the JDK caches in them.

import java.util.HashMap;
import java.util.Map;

public class SharedImmutables {
    static final String text = new String("text");
    static final Map<String, Integer> map = new HashMap<>(Map.of("a", 1));

    static void use() {
        int sum = text.hashCode() + String.format("%d", 1).length();
        for (Map.Entry<String, Integer> entry : map.entrySet()) sum += entry.getValue() + map.keySet().size();
    }

    public static void main(String[] args) throws Exception {
        Thread t1 = new Thread(SharedImmutables::use);
        Thread t2 = new Thread(SharedImmutables::use);
        t1.start();
        t2.start();
        t1.join();
        t2.join();
    }
}
