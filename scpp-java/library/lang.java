package java.lang;

import java.io.PrintStream;
import java.io.Serializable;
import java.util.Iterator;
import java.util.Objects;
import java.util.function.Consumer;
import scpp.Runtime;

public class Object {
    public Object() {}
    public boolean equals(Object other) { return Runtime.identical(this, other); }
    public int hashCode() { return Runtime.identityHash(0); }
    public String toString() { return String.unknown(); }
    public final Class<?> getClass() { return Runtime.classOf(this); }
    public final void notify() {}
    public final void notifyAll() {}
}

public interface Cloneable {}
public interface Runnable { void run(); }
public interface AutoCloseable { void close(); }
public interface Comparable<T> { int compareTo(T other); }

public interface Iterable<T> {
    Iterator<T> iterator();
    default void forEach(Consumer<T> action) {
        Objects.requireNonNull(action);
        for (T item : this) action.accept(item);
    }
}

// The model has several objects for one class; they have the same number.
public final class Class<T> implements Serializable {
    final int number;
    final String simpleName, name;
    final T[] constants;

    Class(int number, String simpleName, String name, T[] constants) {
        this.number = number;
        this.simpleName = simpleName;
        this.name = name == null ? String.unknown() : name;
        this.constants = constants;
    }

    public String getSimpleName() { return simpleName; }
    public String getName() { return name; }
    public T[] getEnumConstants() { return constants == null ? null : constants.clone(); }
    public int hashCode() { return Runtime.identityHash(number); }
}

// The creator of a constant sets its ordinal, and each enum has a generated `name`.
public abstract class Enum<E extends Enum<E>> implements Comparable<E>, Serializable {
    int ordinal;

    public abstract String name();
    public final int ordinal() { return ordinal; }
    public final int compareTo(E other) { return ordinal - other.ordinal; }
    public final boolean equals(Object other) { return this == other; }
    public final int hashCode() { return Runtime.identityHash(ordinal); }
    public String toString() { return name(); }

    protected static <E extends Enum<E>> E $named(E[] constants, String name) {
        if (name == null) throw new NullPointerException("Name is null");
        for (E constant : constants) if (constant.name().equals(name)) return constant;
        throw new IllegalArgumentException(String.unknown());
    }
}

// The generated methods of a record use these.
public abstract class Record {
    protected static boolean $equal(Object a, Object b) { return Objects.equals(a, b); }
    protected static int $hash(Object component) { return Objects.hashCode(component); }
}

public final class System {
    public static final PrintStream out = new PrintStream(), err = out;

    public static long currentTimeMillis() { return Runtime.clock(); }
    public static long nanoTime() { return Runtime.clock() * 1000000; }
    public static void exit(int status) { Runtime.halt(); }
    public static String lineSeparator() { return "\n"; }

    public static void arraycopy(Object[] from, int start, Object[] to, int at, int count) {
        Runtime.checkCopy(from.length, start, to.length, at, count);
        Object[] old = from.clone();
        for (int i = 0; i < count; i++) to[at + i] = old[start + i];
    }
    public static void arraycopy($P[] from, int start, $P[] to, int at, int count) { Runtime.checkCopy(from.length, start, to.length, at, count); $P[] old = from.clone(); for (int i = 0; i < count; i++) to[at + i] = old[start + i]; }
}
