// check: explore {} locale => complete; outcomes 1.5 | 1,5
// check: explore {} priority => complete; outcomes 5 | 1
// check: explore {} out => complete; outcomes seen | seen seen
// One thread changes a setting of the JDK while another uses it.
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Locale;

public class SettingsOfTheJdk {
    public static void main(String[] args) throws Exception {
        Locale.setDefault(Locale.US);
        System.out.print(args[0].equals("out") ? "seen" : "");
        Thread user = new Thread(() -> System.out.print(switch (args[0]) {
            case "locale" -> String.format("%.1f", 1.5);
            case "priority" -> String.valueOf(Thread.currentThread().getPriority());
            default -> " seen";
        }));
        user.start();
        switch (args[0]) {
            case "locale" -> Locale.setDefault(Locale.GERMANY);
            case "priority" -> user.setPriority(1);
            default -> System.setOut(new PrintStream(OutputStream.nullOutputStream()));
        }
    }
}
