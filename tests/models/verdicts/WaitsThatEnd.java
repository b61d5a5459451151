// check: --memory=sc {} socket => exit 0; prints done
// check: --races {} socket => exit 0
// check: --memory=sc {} closedServer => exit 0; prints done
// check: --memory=sc {} fullPipe => exit 0; prints done
// check: --memory=sc {} selector => exit 0; prints done
// check: --memory=sc {} child => exit 0; prints done
// check on 17: --memory=sc {} stop => exit 0; prints done
// check on 17: explore --memory=sc {} stop => omits stuck\b; includes done
// check: explore --memory=all {} timedWait => complete; outcomes done
// check: explore --memory=sc {} timedPoll => exit 0; outcomes done
// check: explore --memory=sc {} fill => complete; outcomes done
// check: explore --memory=sc {} renamed => omits stuck\b; includes done
// check: explore --memory=sc {} clearedReference => complete; outcomes done
// None of these is stuck or deadlocked.

import java.io.*;
import java.net.*;
import java.nio.*;
import java.nio.channels.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.locks.*;

public class WaitsThatEnd {
    public static void main(String[] args) throws Throwable {
        switch (args[0]) {
            case "socket" -> {
                try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
                    Both.run(() -> {
                        try (Socket accepted = server.accept()) {
                            System.out.println(new String(accepted.getInputStream().readAllBytes()).strip());
                        }
                    }, () -> {
                        Thread.sleep(5);
                        try (Socket client = new Socket(server.getInetAddress(), server.getLocalPort())) {
                            Thread.sleep(5);
                            client.getOutputStream().write("done".getBytes());
                        }
                    });
                }
            }
            case "closedServer" -> {
                ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Both.run(() -> {
                    try {
                        server.accept();
                    } catch (SocketException e) {
                        System.out.println("done");
                    }
                }, () -> {
                    Thread.sleep(5);
                    server.close();
                });
            }
            case "fullPipe" -> {
                Pipe pipe = Pipe.open();
                Both.run(() -> {
                    try (Pipe.SinkChannel sink = pipe.sink()) {
                        sink.write(ByteBuffer.allocate(300_000));
                    }
                }, () -> System.out.println(Channels.newInputStream(pipe.source()).readAllBytes().length == 300_000 ? "done" : "short"));
            }
            case "selector" -> {
                try (Selector selector = Selector.open()) {
                    Both.run(selector::select, () -> {
                        Thread.sleep(5);
                        selector.wakeup();
                    });
                }
                System.out.println("done");
            }
            case "child" -> {
                Process cat = new ProcessBuilder("cat").start();
                Both.run(() -> {
                    try (OutputStream input = cat.getOutputStream()) {
                        input.write(new byte[300_000]);
                    }
                }, () -> cat.getInputStream().transferTo(OutputStream.nullOutputStream()));
                System.out.println(cat.waitFor() == 0 ? "done" : "failed");
            }
            case "stop" -> {
                Thread worker = Both.start("worker", () -> { while (true) Thread.yield(); });
                Thread.class.getMethod("stop").invoke(worker);
                worker.join();
                System.out.println("done");
            }
            case "timedWait" -> {
                Object lock = new Object();
                Thread worker = Both.start("worker", () -> {
                    try {
                        synchronized (lock) { while (true) lock.wait(10); }
                    } catch (InterruptedException e) {
                        System.out.println("done");
                    }
                });
                worker.interrupt();
            }
            case "timedPoll" -> {
                BlockingQueue<String> queue = new ArrayBlockingQueue<>(1);
                Thread worker = Both.start("worker", () -> {
                    try {
                        while (true) queue.poll(10, TimeUnit.MILLISECONDS);
                    } catch (InterruptedException e) {
                        System.out.println("done");
                    }
                });
                worker.interrupt();
            }
            case "fill" -> {
                Both.start("worker", () -> {
                    int[] cells = new int[2];
                    while (cells[0] < 3) Arrays.fill(cells, cells[1] + 1);
                    char[] chars = {'a'};
                    while (chars[0] == 'a') "b".getChars(0, 1, chars, 0);
                    System.out.println("done");
                });
            }
            case "renamed" -> {
                Thread worker = Both.start("worker", () -> {
                    while (Thread.currentThread().getName().equals("worker")) Thread.yield();
                    System.out.println("done");
                });
                worker.setName("told");
            }
            case "clearedReference" -> {
                Object kept = new Object();
                java.lang.ref.WeakReference<Object> weak = new java.lang.ref.WeakReference<>(kept);
                Both.run(() -> { while (weak.get() == kept) Thread.yield(); }, weak::clear);
                System.out.println("done");
            }
            default -> throw new IllegalArgumentException(args[0]);
        }
    }
}
