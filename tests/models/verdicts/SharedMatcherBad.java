// check: explore --memory=sc --fail-fast => exit 1; says wrong match
// check: --races => exit 66; says Matcher
// Two threads reset and use one Matcher.

import java.util.regex.Matcher;
import java.util.regex.Pattern;

public class SharedMatcherBad {
    static final Matcher digits = Pattern.compile("[0-9]+").matcher("");

    static void check(String text, boolean expected) {
        if (digits.reset(text).matches() != expected) {
            throw new IllegalStateException("wrong match");
        }
    }

    public static void main(String[] args) throws Exception {
        Thread other = new Thread(() -> check("123", true));
        other.start();
        check("abc", false);
        other.join();
    }
}
