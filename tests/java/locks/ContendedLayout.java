// javac: --add-exports=java.base/jdk.internal.vm.annotation=ALL-UNNAMED
// flags: -XX:-RestrictContended
// Offsets under @Contended: fields alone and in named groups, whole classes, and what subclasses make of the padding.
// jdks: 17
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import jdk.internal.vm.annotation.Contended;

public class ContendedLayout {
    static class Alone { @Contended long a; @Contended byte b; int plain; @Contended Object c; }
    static class Groups {
        @Contended("x") byte a; @Contended("y") Object b; @Contended("x") long c; short plain; @Contended("y") int d;
    }
    @Contended static class Whole { byte a; long b; Object c; }
    @Contended static class WholeAndField { int a; @Contended long b; }
    @Contended static class Empty {}
    static class StaticOnly { @Contended static long ignored; long a; }
    static class Gapped { long a; }
    static class AfterGap extends Gapped { @Contended int b; byte c; }
    @Contended static class WholeAfterGap extends Gapped { int b; }
    static class BelowAlone extends Alone { byte d; long e; }
    static class BelowWhole extends Whole { byte d; Object e; }
    static class TwoBelowWhole extends BelowWhole { byte f; }
    static class BelowEmpty extends Empty { int a; }
    static class BelowStaticOnly extends StaticOnly { int b; }
    @Contended static class WholeBelowWhole extends Whole { int d; }
    static class BelowThread extends Thread { int a; }

    public static void main(String[] args) {
        Class<?>[] types = {Alone.class, Groups.class, Whole.class, WholeAndField.class, StaticOnly.class, AfterGap.class,
                            WholeAfterGap.class, BelowAlone.class, BelowWhole.class, TwoBelowWhole.class, BelowEmpty.class,
                            BelowStaticOnly.class, WholeBelowWhole.class, BelowThread.class};
        for (Class<?> type : types) {
            StringBuilder line = new StringBuilder(type.getSimpleName()).append(':');
            for (Field field : type.getDeclaredFields()) {
                if (Modifier.isStatic(field.getModifiers())) continue;
                line.append(' ').append(field.getName()).append('@').append(Mark.UNSAFE.objectFieldOffset(field));
            }
            System.out.println(line);
        }
    }
}
