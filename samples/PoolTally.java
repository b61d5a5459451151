// Each call of a ConcurrentHashMap is atomic. Two calls in a row are not.
//
//     jmmvm explore --fail-fast samples/PoolTally.java
//     jmmvm explore samples/PoolTally.java merge
//
// Pooled tasks count words with a get and then a put, so two of them can count the same word once. With the argument
// `merge` each does both in one call, and the search proves that no count is lost.
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

public class PoolTally {
    static final Map<String, Integer> tally = new ConcurrentHashMap<>();

    static void countInTwoCalls(String word) {
        int seen = tally.getOrDefault(word, 0);
        tally.put(word, seen + 1);
    }

    static void countInOneCall(String word) {
        tally.merge(word, 1, Integer::sum);
    }

    public static void main(String[] args) throws Exception {
        boolean merges = List.of(args).contains("merge");
        ExecutorService pool = Executors.newFixedThreadPool(2);
        List<Future<?>> tasks = new ArrayList<>();
        for (String word : List.of("fox", "fox", "dog")) {
            tasks.add(pool.submit(merges ? () -> countInOneCall(word) : () -> countInTwoCalls(word)));
        }
        for (Future<?> task : tasks) task.get();
        pool.shutdown();
        assert tally.get("fox") == 2 : "a fox got away";
        System.out.println("2 foxes");
    }
}
