// check: explore --fail-fast => exit 1; says same element
// check: --races => exit 66; says COWIterator
// The list is thread-safe, but its iterator is not.
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

public class SharedConcurrentIterator {
    static int theirs;

    public static void main(String[] args) throws Exception {
        Iterator<Integer> iterator = new CopyOnWriteArrayList<>(List.of(1, 2)).iterator();
        Thread other = new Thread(() -> theirs = iterator.next());
        other.start();
        int mine = iterator.next();
        other.join();
        if (mine == theirs) throw new IllegalStateException("same element");
    }
}
