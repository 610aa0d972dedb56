package java.util;

import java.util.function.*;
import scpp.*;
import scpp.Runtime;

public interface Iterator<E> {
    boolean hasNext();
    E next();
    default void remove() { throw new UnsupportedOperationException("remove"); }
}

public interface Collection<E> extends Iterable<E> {
    int size();
    boolean isEmpty();
    boolean contains(Object item);
    boolean add(E item);
    boolean remove(Object item);
    boolean containsAll(Collection<?> others);
    boolean addAll(Collection<E> others);
    boolean removeAll(Collection<?> others);
    boolean retainAll(Collection<?> others);
    boolean removeIf(Predicate<E> test);
    void clear();
    Object[] toArray();
}

public interface Comparator<T> {
    int compare(T a, T b);
    default Comparator<T> reversed() { return (a, b) -> compare(b, a); }
    static <T> Comparator<T> naturalOrder() { return (a, b) -> ((Comparable<T>) a).compareTo(b); }
    static <T> Comparator<T> reverseOrder() { return (a, b) -> ((Comparable<T>) b).compareTo(a); }
    static <T> Comparator<T> comparingInt(ToIntFunction<T> key) {
        Objects.requireNonNull(key);
        return (a, b) -> Integer.compare(key.applyAsInt(a), key.applyAsInt(b));
    }
    static <T, U> Comparator<T> comparing(Function<T, U> key) {
        Objects.requireNonNull(key);
        return (a, b) -> ((Comparable<U>) key.apply(a)).compareTo(key.apply(b));
    }
}

public interface EventListener {}

public final class Objects {
    public static boolean equals(Object a, Object b) { return a == b || a != null && a.equals(b); }
    public static int hashCode(Object value) { return value == null ? 0 : value.hashCode(); }
    public static int hash(Object... values) { return Arrays.hashCode(values); }
    public static String toString(Object value) { return String.valueOf(value); }
    public static boolean isNull(Object value) { return value == null; }
    public static boolean nonNull(Object value) { return value != null; }
    public static <T> T requireNonNullElse(T value, T other) { return value != null ? value : requireNonNull(other, "defaultObj"); }
    public static <T> T requireNonNull(T value) { return requireNonNull(value, null); }
    public static <T> T requireNonNull(T value, String message) {
        if (value == null) throw new NullPointerException(message);
        return value;
    }
}

public final class Optional<T> {
    final T value;

    Optional(T value) { this.value = value; }
    public static <T> Optional<T> empty() { return new Optional<T>(null); }
    public static <T> Optional<T> of(T value) { return new Optional<T>(Objects.requireNonNull(value)); }
    public static <T> Optional<T> ofNullable(T value) { return new Optional<T>(value); }
    public boolean isPresent() { return value != null; }
    public boolean isEmpty() { return value == null; }
    public T get() { return orElseThrow(() -> new NoSuchElementException("No value present")); }
    public T orElse(T other) { return value != null ? value : other; }
    public T orElseGet(Supplier<T> other) { return value != null ? value : other.get(); }
    public T orElseThrow() { return get(); }
    public T orElseThrow(Supplier<Throwable> failure) {
        if (value == null) throw failure.get();
        return value;
    }
    public void ifPresent(Consumer<T> action) { if (value != null) action.accept(value); }
    public Optional<T> filter(Predicate<T> test) {
        Objects.requireNonNull(test);
        return value == null || test.test(value) ? this : empty();
    }
    public <U> Optional<U> map(Function<T, U> mapping) {
        Objects.requireNonNull(mapping);
        return new Optional<U>(value == null ? null : mapping.apply(value));
    }
    public boolean equals(Object other) { return other instanceof Optional<?> optional && Objects.equals(value, optional.value); }
    public int hashCode() { return Objects.hashCode(value); }
    public String toString() { return value == null ? "Optional.empty" : "Optional[" + value + "]"; }
}

public final class Arrays {
    public static <T> List<T> asList(T... items) { return new ArrayView<T>(Objects.requireNonNull(items)); }

    public static void fill(Object[] array, Object value) { for (int i = 0; i < array.length; i++) array[i] = value; }
    public static void fill($P[] array, $P value) { for (int i = 0; i < array.length; i++) array[i] = value; }
    public static <T> T[] copyOf(T[] array, int length) { Runtime.checkSize(length); return Runtime.resized(Objects.requireNonNull(array), length); }
    public static $P[] copyOf($P[] array, int length) { Runtime.checkSize(length); return Runtime.resized(Objects.requireNonNull(array), length); }

    public static boolean equals(char[] a, char[] b) {
        if (a == null || b == null || a.length != b.length) return a == b;
        for (int i = 0; i < a.length; i++) if (a[i] != b[i]) return false;
        return true;
    }
    public static boolean equals(Object[] a, Object[] b) { return a == b || a != null && b != null && asList(a).equals(asList(b)); }
    public static boolean equals($P[] a, $P[] b) { return equals(boxed(a), boxed(b)); }
    public static String toString(Object[] array) { return array == null ? "null" : asList(array).toString(); }
    public static String toString($P[] array) { return toString(boxed(array)); }
    public static int hashCode($P[] array) { return hashCode(boxed(array)); }
    public static int hashCode(Object[] array) {
        int hash = array == null ? 0 : 1;
        for (int i = 0; array != null && i < array.length; i++) hash = 31 * hash + Objects.hashCode(array[i]);
        return hash;
    }
    static Object[] boxed($P[] array) { if (array == null) return null; Object[] boxes = new Object[array.length]; for (int i = 0; i < array.length; i++) boxes[i] = array[i]; return boxes; }

    public static void sort($P[] array) { Object[] boxes = boxed(array); sort(boxes); for (int i = 0; i < array.length; i++) array[i] = ($P) boxes[i]; }
    public static void sort(Object[] array) { sort(array, null); }

    // It makes the comparisons that Java makes, in their order, on fewer than 32 elements.
    public static <T> void sort(T[] array, Comparator<T> given) {
        Comparator<T> order = given == null ? Comparator.<T>naturalOrder() : given;
        if (array.length >= 32 && given != null) Runtime.refuse("a sort of 32 elements or more by a comparator");
        if (array.length < 2) return;
        boolean descends = order.compare(array[1], array[0]) < 0;
        int run = 2;
        while (run < array.length && (order.compare(array[run], array[run - 1]) < 0) == descends) run++;
        for (int i = 0; descends && i < run / 2; i++) Collections.swap(asList(array), i, run - 1 - i);
        for (; run < array.length; run++) {
            T item = array[run];
            int low = 0, high = run;
            while (low < high) {
                int middle = (low + high) / 2;
                if (order.compare(item, array[middle]) < 0) high = middle; else low = middle + 1;
            }
            for (int i = run; i > low; i--) array[i] = array[i - 1];
            array[low] = item;
        }
    }
}

public final class Collections {
    public static <T> List<T> emptyList() { return new EmptyList<T>(); }
    public static <T> void sort(List<T> list) { list.sort(null); }
    public static <T> void sort(List<T> list, Comparator<T> order) { list.sort(order); }
    public static <T> void swap(List<T> list, int i, int j) { list.set(i, list.set(j, list.get(i))); }
    public static <T> void reverse(List<T> list) { for (int i = 0; i < list.size() / 2; i++) swap(list, i, list.size() - 1 - i); }

    public static <T> boolean addAll(Collection<T> collection, T... items) {
        boolean changed = false;
        for (T item : items) changed |= collection.add(item);
        return changed;
    }

    public static <T> List<T> unmodifiableList(List<T> list) {
        if (!(Objects.requireNonNull(list) instanceof ArrayList)) Runtime.refuse("a view of another list than an `ArrayList`");
        return new FrozenList<T>(((ArrayList<T>) list).buffer, false, true);
    }

    public static <K, V> Map<K, V> unmodifiableMap(Map<K, V> map) {
        if (!(Objects.requireNonNull(map) instanceof Table)) Runtime.refuse("a view of a map of the user's");
        return new FrozenMap<K, V>((Table<K, V>) map, false);
    }

    public static <T> Set<T> unmodifiableSet(Set<T> set) {
        if (!(Objects.requireNonNull(set) instanceof Keys)) Runtime.refuse("a view of this set");
        return new Keys<T>(new FrozenMap<Object, Object>(((Keys<T>) set).table, false));
    }
}

public class NoSuchElementException extends RuntimeException {
    public NoSuchElementException() {}
    public NoSuchElementException(String message) { super(message); }
}

public class ConcurrentModificationException extends RuntimeException {
    public ConcurrentModificationException() {}
    public ConcurrentModificationException(String message) { super(message); }
}

public class EmptyStackException extends RuntimeException {}
