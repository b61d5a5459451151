// sun.misc.Signal: handlers run on threads of their own, and the VM keeps the signals that it needs.
import java.util.concurrent.LinkedBlockingQueue;
import sun.misc.Signal;
import sun.misc.SignalHandler;

public class SignalHandlers {
    public static void main(String[] args) throws Exception {
        var seen = new LinkedBlockingQueue<String>();
        SignalHandler handler = signal -> seen.add(signal + " " + signal.getNumber() + " " + Thread.currentThread().getName());
        for (String name : new String[] {"USR1", "TERM", "WINCH", "PIPE"}) {
            Signal signal = new Signal(name);
            Signal.handle(signal, handler);
            Signal.raise(signal);
            System.out.println(seen.take());
            System.out.println(Signal.handle(signal, SignalHandler.SIG_IGN) == handler);
            System.out.println(Signal.handle(signal, SignalHandler.SIG_DFL) == SignalHandler.SIG_IGN);
        }
        for (String name : new String[] {"QUIT", "KILL", "FPE", "NOSUCH", "SIGINT"}) {
            try {
                Signal.handle(new Signal(name), handler);
                System.out.println(name + " is handled");
            } catch (IllegalArgumentException refused) {
                System.out.println(refused.getMessage());
            }
        }
    }
}
