// What the compiler makes of a small method: docs/compiler.md follows `total` from bytecode to machine code.
//
//   jmmvm -Xbatch --trace=compiler samples/Average.java
//   jmmvm -Xbatch -XX:PrintIR=Average::total samples/Average.java
//   jmmvm -Xbatch -XX:CompileCommand=print,Average::total samples/Average.java
public class Average {
    int[] marks = new int[100];

    int mark(int index) { return marks[index]; }

    int total(int count) {
        int sum = 0;
        for (int i = 0; i < count; i++) sum += mark(i);
        return sum;
    }

    public static void main(String[] args) {
        Average average = new Average();
        java.util.Arrays.fill(average.marks, 7);
        int total = 0;
        for (int round = 0; round < 5000; round++) total = average.total(100);
        System.out.println(total / 100);
    }
}
