package scpp;

import java.io.Serializable;
import java.util.*;
import java.util.function.*;

// A container holds exactly its elements, with no capacity and no count of changes, so equal contents are one state.
abstract class Container implements Serializable {
    // The elements as labels show them.
    abstract Object[] contents();
    boolean isShared() { return false; }

    static void unsupported() { throw new UnsupportedOperationException(); }
    static void present(boolean is) { if (!is) throw new NoSuchElementException(String.unknown()); }
    static void capacity(int capacity) { if (capacity < 0) throw new IllegalArgumentException(String.unknown()); }
}

// An entry of a map, as labels show it.
record Pair<K, V>(K key, V value) {}

// What the iterators over a buffer share with it, until it changes.
final class Stamp { int readers; }

final class Buffer<E> {
    Object[] items = new Object[0];
    Stamp stamp;

    E get(int index) { return (E) items[index]; }
    void set(int index, E item) { items[index] = Runtime.cached(item); }

    void insert(int index, E item) {
        items = Runtime.resized(items, items.length + 1);
        for (int i = items.length - 1; i > index; i--) items[i] = items[i - 1];
        set(index, item);
        stamp = null;
    }

    E remove(int index) {
        E item = get(index);
        for (int i = index + 1; i < items.length; i++) items[i - 1] = items[i];
        items = Runtime.resized(items, items.length - 1);
        stamp = null;
        return item;
    }

    void clear() {
        items = new Object[0];
        stamp = null;
    }

    Stamp watch() {
        if (stamp == null) stamp = new Stamp();
        stamp.readers++;
        return stamp;
    }

    void unwatch(Stamp seen) { if (--seen.readers == 0 && stamp == seen) stamp = null; }

    // Runs the user's code, of which Java says only that it should not change the container.
    <R> R guarding(Supplier<R> code) {
        Stamp seen = watch();
        try {
            return code.get();
        } finally {
            if (stamp != seen) Runtime.refuse("a change of a container by code that it calls");
            unwatch(seen);
        }
    }
}

// An iterator. After a change of its container it goes on as those of `ArrayList` and `HashMap` do, or is refused.
abstract class Cursor<E> implements Iterator<E> {
    final Buffer<?> buffer;
    final boolean failsFast;
    Stamp stamp;
    int next;
    boolean canRemove, frozen;

    Cursor(Buffer<?> buffer, boolean failsFast, boolean frozen) {
        this.buffer = buffer;
        this.failsFast = failsFast;
        this.frozen = frozen;
        stamp = buffer.watch();
    }

    abstract int end();
    abstract E take(int position);
    abstract void drop(int position);

    void release() { buffer.unwatch(stamp); }
    void check() {
        if (buffer.stamp == stamp) return;
        if (failsFast) throw new ConcurrentModificationException();
        Runtime.refuse("an iterator over this container after it has changed");
    }

    public boolean hasNext() {
        if (!failsFast) check();
        return next != end();
    }

    public E next() {
        check();
        Container.present(hasNext());
        canRemove = true;
        return take(next++);
    }

    public void remove() {
        if (frozen) Container.unsupported();
        if (!canRemove) throw new IllegalStateException();
        check();
        drop(--next);
        canRemove = false;
        stamp = buffer.watch();
    }
}

abstract class Items<E> extends Container implements Collection<E> {
    abstract Buffer<?> buffer();
    abstract boolean isFrozen();
    void change() { if (isFrozen()) unsupported(); }
    boolean isShared() { return isFrozen() && isEmpty(); }

    public int size() { return buffer().items.length; }
    public boolean isEmpty() { return size() == 0; }
    public void clear() { change(); buffer().clear(); }

    public boolean contains(Object item) {
        for (E own : this) if (Objects.equals(item, own)) return true;
        return false;
    }

    public boolean remove(Object item) {
        change();
        return removeWhere(own -> Objects.equals(item, own), 1);
    }

    public boolean containsAll(Collection<?> others) {
        for (Object other : others) if (!contains(other)) return false;
        return true;
    }

    public boolean addAll(Collection<E> others) {
        change();
        boolean changed = false;
        for (Object other : others.toArray()) changed |= add((E) other);
        return changed;
    }

    public boolean removeAll(Collection<?> others) { change(); return removeIf(others::contains); }
    public boolean retainAll(Collection<?> others) {
        change();
        Objects.requireNonNull(others);
        return removeIf(item -> !others.contains(item));
    }
    public boolean removeIf(Predicate<E> test) {
        change();
        return removeWhere(Objects.requireNonNull(test), size());
    }

    boolean removeWhere(Predicate<E> test, int most) {
        int removed = 0;
        Iterator<E> iterator = iterator();
        try {
            while (removed < most && iterator.hasNext()) {
                E item = iterator.next();
                if (buffer().guarding(() -> test.test(item))) {
                    iterator.remove();
                    removed++;
                }
            }
        } catch (Throwable failure) {
            if (removed > 0) Runtime.refuse("an exception out of a filter that has removed something");
            throw failure;
        } finally {
            Runtime.release(iterator);
        }
        return removed > 0;
    }

    public void forEach(Consumer<E> action) {
        Objects.requireNonNull(action);
        for (E item : this) buffer().guarding(() -> { action.accept(item); return null; });
    }

    public Object[] toArray() {
        Object[] array = new Object[size()];
        int next = 0;
        for (E item : this) array[next++] = item;
        return array;
    }

    public String toString() {
        String text = null;
        for (E item : this) text = (text == null ? "" : text + ", ") + (item == this ? "(this Collection)" : item);
        return text == null ? "[]" : "[" + text + "]";
    }
}

abstract class Sequence<E> extends Items<E> {
    Buffer<E> buffer = new Buffer<>();

    Buffer<?> buffer() { return buffer; }
    Object[] contents() { return buffer.items; }
    boolean isFrozen() { return false; }
    boolean failsFast() { return false; }
    E admit(E item) { return item; }

    public boolean add(E item) {
        change();
        buffer.insert(size(), admit(item));
        return true;
    }

    public Iterator<E> iterator() {
        return new Cursor<E>(buffer, failsFast(), isFrozen()) {
            int end() { return size(); }
            E take(int position) { return Sequence.this.buffer.get(position); }
            void drop(int position) { buffer.remove(position); }
        };
    }
}

abstract class Listing<E> extends Sequence<E> implements List<E> {
    int inside(int index, int end) {
        if (index < 0 || index >= end) outside();
        return index;
    }
    void outside() { throw new IndexOutOfBoundsException(String.unknown()); }
    void overwrite() { change(); }

    public E get(int index) { return buffer.get(inside(index, size())); }
    public void add(int index, E item) { change(); buffer.insert(inside(index, size() + 1), item); }
    public E remove(int index) { change(); return buffer.remove(inside(index, size())); }
    public boolean contains(Object item) { return indexOf(item) >= 0; }

    public E set(int index, E item) {
        overwrite();
        E old = get(index);
        buffer.set(index, item);
        return old;
    }

    public boolean addAll(Collection<E> others) {
        boolean changed = super.addAll(others);
        buffer.stamp = null;
        return changed;
    }

    public int indexOf(Object item) {
        for (int i = 0; i < size(); i++) if (Objects.equals(item, buffer.get(i))) return i;
        return -1;
    }

    public int lastIndexOf(Object item) {
        for (int i = size() - 1; i >= 0; i--) if (Objects.equals(item, buffer.get(i))) return i;
        return -1;
    }

    public void sort(Comparator<E> order) {
        overwrite();
        Arrays.sort((E[]) buffer.items, order);
        if (failsFast()) buffer.stamp = null;
    }

    public boolean equals(Object other) {
        if (!(other instanceof List<?> list) || list.size() != size()) return false;
        for (int i = 0; i < size(); i++) if (!Objects.equals(get(i), list.get(i))) return false;
        return true;
    }

    public int hashCode() { return Arrays.hashCode(buffer.items); }
}

// A list that the user cannot change: one of `List.of`, which refuses null, or a view of another.
final class FrozenList<E> extends Listing<E> {
    final boolean strict, failsFast;

    FrozenList(Buffer<E> buffer, boolean strict, boolean failsFast) {
        this.buffer = buffer;
        this.strict = strict;
        this.failsFast = failsFast;
    }

    static <E> List<E> of(Object[] items) {
        Buffer<E> buffer = new Buffer<>();
        for (Object item : items) buffer.insert(buffer.items.length, (E) Objects.requireNonNull(item));
        return new FrozenList<E>(buffer, true, false);
    }

    boolean isFrozen() { return true; }
    boolean failsFast() { return failsFast; }
    void outside() { if (strict && size() > 2 || strict && isEmpty()) Runtime.failIndex(); else super.outside(); }
    public int indexOf(Object item) { return super.indexOf(strict ? Objects.requireNonNull(item) : item); }
    public int lastIndexOf(Object item) { return super.lastIndexOf(strict ? Objects.requireNonNull(item) : item); }
}

// `Collections.emptyList`: it throws only where something would be added.
final class EmptyList<E> extends Listing<E> {
    boolean isShared() { return true; }
    public boolean add(E item) { throw new UnsupportedOperationException(); }
    public void add(int index, E item) { unsupported(); }
    public E set(int index, E item) { throw new UnsupportedOperationException(); }
    public E remove(int index) { throw new UnsupportedOperationException(); }
}

// `Arrays.asList`: it writes through to its array.
final class ArrayView<E> extends Listing<E> {
    ArrayView(Object[] items) { buffer.items = items; }
    void change() { Runtime.refuse("a change of the size of `Arrays.asList`"); }
    void overwrite() {}
    void outside() { Runtime.failIndex(); }
    public Iterator<E> iterator() {
        Cursor<E> cursor = (Cursor<E>) super.iterator();
        cursor.frozen = true;
        return cursor;
    }
}
