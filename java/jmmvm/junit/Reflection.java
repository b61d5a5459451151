package jmmvm.junit;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;

/** Calls into JUnit, which jmmvm is not compiled against. */
final class Reflection {
    private Reflection() {}

    static Class<?> type(String name) throws ClassNotFoundException {
        return Class.forName(name, false, Reflection.class.getClassLoader());
    }

    static boolean exists(String className) {
        try {
            type(className);
            return true;
        } catch (ClassNotFoundException | LinkageError e) {
            return false;
        }
    }

    /** Calls the public method of that name that takes these arguments. The target of a static one is its class. */
    static Object call(Object target, String name, Object... arguments) throws ReflectiveOperationException {
        Class<?> owner = target instanceof Class<?> named ? named : target.getClass();
        for (Method method : owner.getMethods()) {
            if (!method.getName().equals(name) || !accepts(method, arguments)) continue;
            method.trySetAccessible();  // Its class need not be public.
            return method.invoke(target, arguments);
        }
        throw new NoSuchMethodException(owner.getName() + "." + name);
    }

    private static boolean accepts(Method method, Object[] arguments) {
        if (method.getParameterCount() != arguments.length) return false;
        Class<?>[] types = method.getParameterTypes();
        for (int i = 0; i < types.length; i++) {
            if (!types[i].isInstance(arguments[i])) return false;
        }
        return true;
    }

    static Object implement(String interfaceName, InvocationHandler handler) throws ClassNotFoundException {
        return Proxy.newProxyInstance(Reflection.class.getClassLoader(), new Class<?>[] {type(interfaceName)}, handler);
    }

    static boolean isAnnotated(AnnotatedElement element, String annotationName) {
        for (Annotation annotation : element.getAnnotations()) {
            if (annotation.annotationType().getName().equals(annotationName)) return true;
        }
        return false;
    }
}
