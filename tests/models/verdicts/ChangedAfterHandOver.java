// check: explore --races {} queue => exit 66; outcomes 0 | 1; says Data race on java.util.ArrayList.size
// check: explore --races {} nested => exit 66; outcomes 0 | 1
// check: explore --races {} array => exit 66; outcomes 0 | 1
// check: explore --races {} lateMap => exit 66; outcomes 0 | 1
// check: explore --races {} inTime => exit 0; complete; outcomes 1
// check: explore {} split => includes null; includes a
// A JDK object stays the program's when a thread-safe class is given it, and becomes so when one returns it.

import java.util.*;
import java.util.concurrent.*;

public class ChangedAfterHandOver {
    static final BlockingQueue<Object> queue = new LinkedBlockingQueue<>();
    static String[] words;

    static void produce(String way) {
        List<Integer> batch = new ArrayList<>();
        switch (way) {
            case "queue" -> queue.add(batch);
            case "nested" -> queue.add(new ConcurrentLinkedQueue<>(List.of(batch)));
            case "lateMap" -> {
                Map<String, List<Integer>> map = new ConcurrentHashMap<>();
                map.put("batch", batch);
                System.gc();
                queue.add(map);
            }
            case "array" -> {
                int[] buffer = new int[1];
                queue.add(buffer);
                Arrays.fill(buffer, 1);
            }
            case "split" -> words = "a b".split(" ");
            default -> { }
        }
        batch.add(1);
        if (way.equals("inTime")) queue.add(batch);
    }

    public static void main(String[] args) throws InterruptedException {
        new Thread(() -> produce(args[0])).start();
        if (args[0].equals("split")) {
            String[] seen = words;
            System.out.println(seen == null ? "none" : seen[0]);
            return;
        }
        Object taken = queue.take();
        if (taken instanceof Queue<?> inner) taken = inner.peek();
        if (taken instanceof Map<?, ?> map) taken = map.get("batch");
        System.out.println(taken instanceof int[] buffer ? buffer[0] : ((List<?>) taken).size());
    }
}
