package org.openjdk.jcstress.annotations;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** What to make of some outcomes of a test. */
@Repeatable(Outcome.Outcomes.class)
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface Outcome {
    /** Outcomes or regular expressions. The empty id stands for every outcome that no other id matches. */
    String[] id() default "";

    Expect expect();

    String desc() default "";

    /** What the compiler wraps several of them in. */
    @Inherited
    @Retention(RetentionPolicy.RUNTIME)
    @Target(ElementType.TYPE)
    @interface Outcomes {
        Outcome[] value();
    }
}
