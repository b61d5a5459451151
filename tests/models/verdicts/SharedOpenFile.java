// check: explore {} alone => exit 0; complete; outcomes 202 254
// check: explore {} seek => complete; includes 202 254; includes 254 186
// An open file's position is one variable, which each execution finds where the first did.

import java.io.*;

public class SharedOpenFile {
    static volatile int turn;

    public static void main(String[] args) throws Exception {
        File data = File.createTempFile("shared", null);
        try (OutputStream out = new FileOutputStream(data)) {
            out.write(new byte[] {(byte) 202, (byte) 254, (byte) 186, 0, 0, 0, 0, 0});
        }
        RandomAccessFile file = new RandomAccessFile(data, "r");
        data.delete();
        Thread other = new Thread(() -> {
            try {
                turn = 1;
                if (args[0].equals("seek")) file.seek(1);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        other.start();
        turn = 2;
        String bytes = file.read() + " " + file.read();
        other.join();
        System.out.println(bytes);
    }
}
