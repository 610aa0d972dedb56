package java.util.concurrent.atomic;

public final class AtomicBoolean {
    boolean value;

    public AtomicBoolean() {}
    public AtomicBoolean(boolean value) { this.value = value; }
    public boolean get() { return value; }
    public void set(boolean next) { value = next; }
    public boolean getAndSet(boolean next) { boolean old = value; value = next; return old; }
    public boolean compareAndSet(boolean expected, boolean next) {
        boolean same = value == expected;
        if (same) value = next;
        return same;
    }
    public String toString() { return String.valueOf(value); }
}

public final class AtomicInteger {
    int value;

    public AtomicInteger() {}
    public AtomicInteger(int value) { this.value = value; }
    public int get() { return value; }
    public void set(int next) { value = next; }
    public int getAndSet(int next) { int old = value; value = next; return old; }
    public boolean compareAndSet(int expected, int next) {
        boolean same = value == expected;
        if (same) value = next;
        return same;
    }
    public String toString() { return String.valueOf(value); }
    public int incrementAndGet() { return ++value; }
    public int decrementAndGet() { return --value; }
    public int getAndIncrement() { return value++; }
    public int getAndDecrement() { return value--; }
    public int addAndGet(int step) { return value += step; }
    public int getAndAdd(int step) { return getAndSet(value + step); }
}

public final class AtomicLong {
    long value;

    public AtomicLong() {}
    public AtomicLong(long value) { this.value = value; }
    public long get() { return value; }
    public void set(long next) { value = next; }
    public long getAndSet(long next) { long old = value; value = next; return old; }
    public boolean compareAndSet(long expected, long next) {
        boolean same = value == expected;
        if (same) value = next;
        return same;
    }
    public String toString() { return String.valueOf(value); }
    public long incrementAndGet() { return ++value; }
    public long decrementAndGet() { return --value; }
    public long getAndIncrement() { return value++; }
    public long getAndDecrement() { return value--; }
    public long addAndGet(long step) { return value += step; }
    public long getAndAdd(long step) { return getAndSet(value + step); }
}

public final class AtomicReference<V> {
    V value;

    public AtomicReference() {}
    public AtomicReference(V value) { this.value = value; }
    public V get() { return value; }
    public void set(V next) { value = next; }
    public V getAndSet(V next) { V old = value; value = next; return old; }
    public boolean compareAndSet(V expected, V next) {
        boolean same = scpp.Runtime.identical(value, expected);
        if (same) value = next;
        return same;
    }
    public String toString() { return String.valueOf(value); }
}
