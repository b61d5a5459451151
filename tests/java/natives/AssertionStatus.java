// flags: -ea -da:AssertionStatus$Quiet -ea:java.util... -da:java.util.concurrent... -ea:java.util.concurrent.Phaser
// Checks that the most specific -ea or -da rule wins, also once a loader has rules of its own.
public class AssertionStatus {
    static class Quiet {}

    static class Later {}

    static void report() {
        for (Class<?> type : new Class<?>[] {AssertionStatus.class, Quiet.class, Later.class, String.class, java.util.List.class,
                java.util.zip.CRC32.class, java.util.concurrent.Future.class, java.util.concurrent.Phaser.class, java.sql.Date.class, int[].class}) {
            System.out.println(type.getName() + " " + type.desiredAssertionStatus());
        }
    }

    public static void main(String[] args) {
        report();
        AssertionStatus.class.getClassLoader().setClassAssertionStatus("AssertionStatus$Later", false);
        report();
    }
}
