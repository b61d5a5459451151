// Threads share a ScopedValue without a race, but not what it is bound to.
// check: explore {} => exit 0; complete; outcomes 1 1; says met no data race
// check: explore {} shared => exit 0; complete; includes 1 1; includes 2 2; omits met no data race
public class ScopedValuesInThreads {
    static final ScopedValue<int[]> COUNTER = ScopedValue.newInstance();

    Thread counting(int[] counter) {
        return Thread.startVirtualThread(() -> ScopedValue.where(COUNTER, counter).run(() -> COUNTER.get()[0]++));
    }

    void main(String[] args) throws Exception {
        int[] one = new int[1];
        int[] other = args.length > 0 ? one : new int[1];
        Thread first = counting(one);
        counting(other).join();
        first.join();
        IO.println(one[0] + " " + other[0]);
    }
}
