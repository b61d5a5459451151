// A method for each optimisation that bears on concurrency, each called 50,000 times.
public class Tour {
    static class Account { int balance; synchronized void add(int n) { balance += n; } }
    static volatile int first, second;
    static boolean running = true;
    static boolean isRunning() { return running; }

    static String label(int n) {
        StringBuffer text = new StringBuffer();
        text.append("item ").append(n);
        return text.toString();
    }

    static void deposit(Account account) {
        account.add(1);
        account.add(2);
    }

    static void publish(int n) {
        first = n;
        second = n;
    }

    static long spin(int most) {
        long count = 0;
        while (isRunning() && count < most) count++;
        return count;
    }

    public static void main(String[] args) {
        Account account = new Account();
        for (int i = 0; i < 50000; i++) {
            label(i);
            deposit(account);
            publish(i);
            spin(10);
        }
        System.out.println(account.balance);
    }
}
