/** What each generated class implements. */
public interface Subject {
    long run(int i, long j, float f, double d, Box box);
}
