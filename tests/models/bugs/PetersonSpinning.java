// finds: none
// memory: jmm
// The whole protocol, with its waiting loops.

public class PetersonSpinning {
    static volatile boolean firstWants;
    static volatile boolean secondWants;
    static volatile int turn;
    static int count;

    public static void main(String[] args) throws Exception {
        Thread t1 = new Thread(() -> {
            firstWants = true;
            turn = 2;
            while (secondWants && turn == 2) { }
            count++;
            firstWants = false;
        });
        Thread t2 = new Thread(() -> {
            secondWants = true;
            turn = 1;
            while (firstWants && turn == 1) { }
            count++;
            secondWants = false;
        });
        t1.start();
        t2.start();
        t1.join();
        t2.join();
        assert count == 2;
    }
}
