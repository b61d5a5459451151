// races: none
// The common pool publishes tasks and their results.

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

public class ParallelStreamAndFutures {
    public static void main(String[] args) throws Exception {
        int[] squares = new int[200];
        IntStream.range(0, squares.length).parallel().forEach(i -> squares[i] = i * i);
        List<Integer> list = IntStream.of(squares).parallel().boxed().collect(Collectors.toList());
        System.out.println(CompletableFuture.supplyAsync(list::size).thenApplyAsync(size -> squares[size - 1]).join());
    }
}
