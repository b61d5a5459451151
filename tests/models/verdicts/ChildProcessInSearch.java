// check: explore --strategy=random --max-executions=4 {} => outcomes 7
// Each execution has a child process of its own to wait for.

public class ChildProcessInSearch {
    public static void main(String[] args) throws Exception {
        System.out.println(new ProcessBuilder("sh", "-c", "exit 7").start().waitFor());
    }
}
