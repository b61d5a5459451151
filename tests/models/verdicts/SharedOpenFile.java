// check: explore {} alone => exit 0; complete; outcomes 80 75
// check: explore {} seek => complete; includes 80 75; includes 75 3
// check: explore {} append => exit 0; complete; outcomes 2
// An open file's position is one variable, and each execution finds it, and the program's own files, as the first did.

import java.io.*;

public class SharedOpenFile {
    static volatile int turn;

    interface Use { void run() throws IOException; }

    static void beside(Use theirs, Use mine) throws Exception {
        Thread other = new Thread(() -> {
            try {
                turn = 1;
                theirs.run();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        other.start();
        turn = 2;
        mine.run();
        other.join();
    }

    public static void main(String[] args) throws Exception {
        if (args[0].equals("append")) {
            File log = File.createTempFile("log", null);
            try (OutputStream out = new FileOutputStream(log, true)) {
                beside(() -> out.write(1), () -> out.write(2));
            }
            System.out.println(log.length());
            log.delete();
            return;
        }
        // A jar begins with the bytes 80, 75, 3 and 4.
        RandomAccessFile jar = new RandomAccessFile(System.getProperty("java.home") + "/lib/jrt-fs.jar", "r");
        beside(() -> { if (args[0].equals("seek")) jar.seek(1); }, () -> System.out.println(jar.read() + " " + jar.read()));
    }
}
