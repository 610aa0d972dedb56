package java.util.function;

import java.util.Objects;

public interface Supplier<T> { T get(); }
public interface BooleanSupplier { boolean getAsBoolean(); }
public interface IntSupplier { int getAsInt(); }
public interface LongSupplier { long getAsLong(); }
public interface DoubleSupplier { double getAsDouble(); }

public interface Consumer<T> {
    void accept(T value);
    default Consumer<T> andThen(Consumer<T> next) {
        Objects.requireNonNull(next);
        return value -> { accept(value); next.accept(value); };
    }
}
public interface BiConsumer<T, U> { void accept(T first, U second); }
public interface IntConsumer { void accept(int value); }
public interface LongConsumer { void accept(long value); }

public interface Predicate<T> {
    boolean test(T value);
    default Predicate<T> negate() { return value -> !test(value); }
    default Predicate<T> and(Predicate<T> other) {
        Objects.requireNonNull(other);
        return value -> test(value) && other.test(value);
    }
    default Predicate<T> or(Predicate<T> other) {
        Objects.requireNonNull(other);
        return value -> test(value) || other.test(value);
    }
}
public interface BiPredicate<T, U> { boolean test(T first, U second); }
public interface IntPredicate { boolean test(int value); }

public interface Function<T, R> {
    R apply(T value);
    static <T> Function<T, T> identity() { return value -> value; }
    default <V> Function<V, R> compose(Function<V, T> before) {
        Objects.requireNonNull(before);
        return value -> apply(before.apply(value));
    }
    default <V> Function<T, V> andThen(Function<R, V> next) {
        Objects.requireNonNull(next);
        return value -> next.apply(apply(value));
    }
}
public interface BiFunction<T, U, R> { R apply(T first, U second); }
public interface IntFunction<R> { R apply(int value); }
public interface ToIntFunction<T> { int applyAsInt(T value); }
public interface UnaryOperator<T> extends Function<T, T> {}
public interface BinaryOperator<T> extends BiFunction<T, T, T> {}
public interface IntUnaryOperator { int applyAsInt(int value); }
public interface IntBinaryOperator { int applyAsInt(int first, int second); }
