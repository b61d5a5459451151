// Sockets, selectors and HTTP on the loopback interface. A thread that blocks in them must not hold up a collection,
// and must wake when it is interrupted or its channel is closed.
import com.sun.net.httpserver.HttpServer;
import java.io.*;
import java.net.*;
import java.net.http.*;
import java.nio.ByteBuffer;
import java.nio.channels.*;
import java.util.concurrent.*;

public class LoopbackNetwork {
    static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    static <T> FutureTask<T> inThread(Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        new Thread(task).start();
        return task;
    }

    static void sockets() throws Exception {
        try (ServerSocket server = new ServerSocket()) {
            server.bind(ANY_PORT);
            FutureTask<Long> echoed = inThread(() -> {
                try (Socket peer = server.accept()) {
                    return peer.getInputStream().transferTo(peer.getOutputStream());
                }
            });
            try (Socket client = new Socket(server.getInetAddress(), server.getLocalPort())) {
                System.gc();
                client.getOutputStream().write("echo".getBytes());
                client.shutdownOutput();
                System.out.println(new String(client.getInputStream().readAllBytes()) + " " + echoed.get());
            }
        }
    }

    static void wakeFromAccept(boolean byInterrupt) throws Exception {
        try (ServerSocketChannel server = ServerSocketChannel.open().bind(ANY_PORT)) {
            Thread blocked = new Thread(() -> {
                try {
                    server.accept();
                } catch (IOException e) {
                    System.out.println("closed " + (e instanceof ClosedChannelException) + ", by interrupt "
                        + (e instanceof ClosedByInterruptException));
                }
            });
            blocked.start();
            Thread.sleep(30);
            if (byInterrupt) blocked.interrupt(); else server.close();
            blocked.join();
        }
    }

    static void datagrams() throws IOException {
        try (DatagramChannel channel = DatagramChannel.open().bind(ANY_PORT); Selector selector = Selector.open()) {
            channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
            channel.send(ByteBuffer.wrap(new byte[] {1, 2, 3}), channel.getLocalAddress());
            ByteBuffer received = ByteBuffer.allocateDirect(8);
            System.out.println("ready " + selector.select());
            channel.receive(received);
            System.out.println(received);
        }
    }

    static void http() throws Exception {
        HttpServer server = HttpServer.create(ANY_PORT, 0);
        server.createContext("/", exchange -> {
            byte[] body = new String(exchange.getRequestBody().readAllBytes()).toUpperCase().getBytes();
            exchange.sendResponseHeaders(201, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        server.start();
        URI uri = new URI("http", null, ANY_PORT.getAddress().getHostAddress(), server.getAddress().getPort(), "/", null, null);
        HttpRequest request = HttpRequest.newBuilder(uri).POST(HttpRequest.BodyPublishers.ofString("hello")).build();
        HttpResponse<String> response = HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
        System.out.println(response.statusCode() + " " + response.body());
        server.stop(0);
    }

    public static void main(String[] args) throws Exception {
        sockets();
        wakeFromAccept(true);
        wakeFromAccept(false);
        datagrams();
        http();
    }
}
