// The JDK's own native libraries load and work: each links against the VM's JVM_* functions and uses its JNI.
// flags: -Djava.awt.headless=true
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.*;
import java.net.*;
import java.nio.ByteBuffer;
import java.nio.channels.*;
import java.nio.file.*;
import java.util.prefs.Preferences;
import javax.imageio.ImageIO;

public class JdkLibraries {
    static void sockets() throws IOException {
        try (var server = ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
                var client = new Socket(InetAddress.getLoopbackAddress(), server.socket().getLocalPort());
                var accepted = server.accept();
                var selector = Selector.open()) {
            client.setOption(jdk.net.ExtendedSocketOptions.TCP_KEEPCOUNT, 3);
            client.getOutputStream().write(42);
            accepted.configureBlocking(false).register(selector, SelectionKey.OP_READ);
            ByteBuffer received = ByteBuffer.allocate(1);
            System.out.println(selector.select() + " " + accepted.read(received) + " " + received.get(0));
        }
    }

    // Closing a channel wakes its blocked reader with a signal.
    static void closeWhileBlocked() throws Exception {
        Pipe.SourceChannel source = Pipe.open().source();
        Thread reader = new Thread(() -> {
            try {
                source.read(ByteBuffer.allocate(1));
            } catch (IOException closed) {
                System.out.println(closed instanceof ClosedChannelException);
            }
        });
        reader.start();
        Thread.sleep(50);
        source.close();
        reader.join();
    }

    static void childProcess() throws Exception {
        Process child = new ProcessBuilder("sh", "-c", "echo child; exit 3").start();
        System.out.println(new String(child.getInputStream().readAllBytes()).trim() + " " + child.waitFor());
    }

    static void preferences() throws Exception {
        Path folder = Files.createTempDirectory("preferences");
        System.setProperty("java.util.prefs.userRoot", folder.toString());
        Preferences node = Preferences.userRoot().node("test");
        node.put("key", "value");
        node.sync();
        System.out.println(node.get("key", null));
        new ProcessBuilder("rm", "-r", folder.toString()).start().waitFor();
    }

    static void image() throws IOException {
        BufferedImage image = new BufferedImage(8, 8, BufferedImage.TYPE_INT_RGB);
        var graphics = image.createGraphics();
        graphics.setColor(Color.ORANGE);
        graphics.fillOval(0, 0, 8, 8);
        for (String format : new String[] {"png", "jpeg"}) {
            var bytes = new ByteArrayOutputStream();
            ImageIO.write(image, format, bytes);
            System.out.printf("%x%n", ImageIO.read(new ByteArrayInputStream(bytes.toByteArray())).getRGB(4, 4));
        }
    }

    public static void main(String[] args) throws Exception {
        sockets();
        closeWhileBlocked();
        childProcess();
        preferences();
        image();
        Runtime.getRuntime().halt(0); // Preferences would write its folder again at exit.
    }
}
