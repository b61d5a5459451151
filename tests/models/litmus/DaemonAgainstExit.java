// sc: main | maindaemon | daemonmain
// tso: main | maindaemon | daemonmain
// jmm: main | maindaemon | daemonmain
// A daemon thread may or may not get to run.

public class DaemonAgainstExit {
    public static void main(String[] args) throws Exception {
        Thread daemon = new Thread(() -> System.out.print("daemon"));
        daemon.setDaemon(true);
        daemon.start();
        System.out.print("main");
    }
}
