// Can a lazy singleton hand out an object that is only half built?
//
//     jmmvm explore samples/DoubleCheckedLocking.java             a plain field: the assertion can fail
//     jmmvm explore samples/DoubleCheckedLocking.java volatile    a volatile field: it cannot
//
// The first check takes no lock. A thread that finds the field set there has no happens-before edge from the thread
// that built the object, so it may see the reference and still the default value of `port`. A volatile field supplies
// the edge. With --memory=tso even the plain one passes, which is why testing on x86 seldom finds the bug.
public class DoubleCheckedLocking {
    static class Config {
        int port;

        Config() {
            port = 8080;
        }
    }

    static Config instance;
    static volatile Config volatileInstance;

    static Config broken() {
        Config config = instance;
        if (config != null) return config;
        synchronized (Config.class) {
            if (instance == null) instance = new Config();
            return instance;
        }
    }

    static Config correct() {
        Config config = volatileInstance;
        if (config != null) return config;
        synchronized (Config.class) {
            if (volatileInstance == null) volatileInstance = new Config();
            return volatileInstance;
        }
    }

    public static void main(String[] args) throws InterruptedException {
        boolean useVolatile = args.length > 0;
        if (useVolatile && !args[0].equals("volatile")) throw new IllegalArgumentException("expected: volatile");

        Thread first = new Thread(useVolatile ? DoubleCheckedLocking::correct : DoubleCheckedLocking::broken, "first");
        first.start();
        int port = (useVolatile ? correct() : broken()).port;
        System.out.println("port = " + port);
        assert port == 8080 : "half built";
    }
}
