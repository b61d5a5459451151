// What the compiler does with locks that protect nothing, and with locks that follow one another.
//
//     jmmvm samples/CompiledLocks.java [calls]                          # the time of one call
//     jmmvm -XX:-EliminateLocks samples/CompiledLocks.java              # with every lock kept
//     jmmvm -Xbatch --trace=compiler samples/CompiledLocks.java 20000   # what was done, and why
//
// Every method of StringBuffer is synchronized. No other thread can reach the one in `local`, so its locks are
// eliminated. Any thread might reach an Account, so `deposit` must lock it, but once will do for all three calls: its
// locks are coarsened. Add -XX:-UseBiasedLocking to see what they save when each entry costs a CAS, as on HotSpot 17.
import java.util.function.IntUnaryOperator;

public class CompiledLocks {
    static class Account {
        int balance;

        synchronized void add(int amount) {
            balance += amount;
        }
    }

    static int local(int number) {
        StringBuffer text = new StringBuffer();
        text.append('#');
        text.append((char) ('0' + number % 10));
        return text.length();
    }

    static int deposit(Account account, int amount) {
        account.add(amount);
        account.add(1);
        account.add(-amount);
        return amount;
    }

    static int sum;  // Keeps the compiler from dropping the calls.

    // The best of five rounds, so that neither warming up nor another process counts.
    static void time(String name, int calls, IntUnaryOperator body) {
        long best = Long.MAX_VALUE;
        for (int round = 0; round < 5; round++) {
            long start = System.nanoTime();
            for (int i = 0; i < calls; i++) sum += body.applyAsInt(i);
            best = Math.min(best, System.nanoTime() - start);
        }
        System.out.printf("%-20s %5.1f ns a call%n", name, (double) best / calls);
    }

    public static void main(String[] args) {
        int calls = args.length > 0 ? Integer.parseInt(args[0]) : 5_000_000;
        Account account = new Account();
        time("local StringBuffer", calls, CompiledLocks::local);
        time("shared Account", calls, amount -> deposit(account, amount));
    }
}
