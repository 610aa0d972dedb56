package java.util.concurrent;

public interface Callable<V> { V call(); }

public class TimeoutException extends Exception {
    public TimeoutException() {}
    public TimeoutException(String message) { super(message); }
}

public enum TimeUnit {
    NANOSECONDS(1), MICROSECONDS(1000), MILLISECONDS(1000000), SECONDS(1000000000), MINUTES(60000000000L),
    HOURS(3600000000000L), DAYS(86400000000000L);

    final long nanos;

    TimeUnit(long nanos) { this.nanos = nanos; }
    public long toNanos(long time) { return NANOSECONDS.convert(time, this); }
    public long toMillis(long time) { return MILLISECONDS.convert(time, this); }
    public long toSeconds(long time) { return SECONDS.convert(time, this); }

    public long convert(long time, TimeUnit from) {
        if (from.nanos <= nanos) return time / (nanos / from.nanos);
        long ratio = from.nanos / nanos, most = Long.MAX_VALUE / ratio;
        return time > most ? Long.MAX_VALUE : time < -most ? Long.MIN_VALUE : time * ratio;
    }
}

// Its iterators see a copy.
public final class CopyOnWriteArrayList<E> extends scpp.Listing<E> {
    void outside() { scpp.Runtime.refuse("a bad index into a `CopyOnWriteArrayList`"); }
    public java.util.Iterator<E> iterator() {
        scpp.Buffer<E> copy = new scpp.Buffer<>();
        copy.items = buffer.items.clone();
        return new scpp.FrozenList<E>(copy, false, false).iterator();
    }
    public boolean remove(Object item) {
        int index = indexOf(item);
        if (index >= 0) buffer.remove(index);
        return index >= 0;
    }
    boolean removeWhere(java.util.function.Predicate<E> test, int most) {
        scpp.Runtime.refuse("a filter on a `CopyOnWriteArrayList`");
        return false;
    }
}

public final class ConcurrentLinkedQueue<E> extends scpp.Sequence<E> implements java.util.Queue<E> {
    E admit(E item) { return java.util.Objects.requireNonNull(item); }
    public boolean offer(E item) { return add(item); }
    public E poll() { return isEmpty() ? null : buffer.remove(0); }
    public E peek() { return isEmpty() ? null : buffer.get(0); }
}
