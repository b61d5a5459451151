// A join that finds the thread already ended orders its writes too.
// check: explore => exit 0; complete; outcomes 1; says met no data race
import java.time.Duration;

public class JoinWithDuration {
    static int data;

    public static void main(String[] args) throws Exception {
        Thread writer = Thread.ofPlatform().start(() -> data = 1);
        if (!writer.join(Duration.ofDays(1))) writer.join();
        System.out.println(data);
    }
}
