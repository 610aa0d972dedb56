package java.util;

import scpp.*;
import scpp.Runtime;

public interface RandomAccess {}

public interface List<E> extends Collection<E> {
    E get(int index);
    E set(int index, E item);
    void add(int index, E item);
    E remove(int index);
    int indexOf(Object item);
    int lastIndexOf(Object item);
    void sort(Comparator<E> order);

    static <E> List<E> of(E... items) { return FrozenList.of(items); }
    static <E> List<E> copyOf(Collection<E> items) { return FrozenList.of(items.toArray()); }
}

public interface Queue<E> extends Collection<E> {
    boolean offer(E item);
    E poll();
    E peek();
    default E remove() { Container.present(!isEmpty()); return poll(); }
    default E element() { Container.present(!isEmpty()); return peek(); }
}

public interface Deque<E> extends Queue<E> {
    void addFirst(E item);
    E pollLast();
    E peekLast();

    default void addLast(E item) { add(item); }
    default void push(E item) { addFirst(item); }
    default boolean offer(E item) { return add(item); }
    default boolean offerFirst(E item) { addFirst(item); return true; }
    default boolean offerLast(E item) { return add(item); }
    default E pollFirst() { return poll(); }
    default E peekFirst() { return peek(); }
    default E pop() { return remove(); }
    default E removeFirst() { return remove(); }
    default E getFirst() { return element(); }
    default E removeLast() { Container.present(!isEmpty()); return pollLast(); }
    default E getLast() { Container.present(!isEmpty()); return peekLast(); }
}

public final class ArrayList<E> extends Listing<E> implements RandomAccess, Cloneable {
    public ArrayList() {}
    public ArrayList(int capacity) { capacity(capacity); }
    public ArrayList(Collection<E> items) { addAll(items); }
    boolean failsFast() { return true; }
}

public final class Stack<E> extends Listing<E> implements RandomAccess, Cloneable {
    void outside() { Runtime.failIndex(); }
    public boolean empty() { return isEmpty(); }
    public E push(E item) { add(item); return item; }
    public E pop() { peek(); return remove(size() - 1); }
    public E peek() {
        if (isEmpty()) throw new EmptyStackException();
        return get(size() - 1);
    }
}

public final class LinkedList<E> extends Listing<E> implements Deque<E>, Cloneable {
    public LinkedList() {}
    public LinkedList(Collection<E> items) { addAll(items); }
    public void addFirst(E item) { buffer.insert(0, item); }
    public E poll() { return isEmpty() ? null : buffer.remove(0); }
    public E peek() { return isEmpty() ? null : buffer.get(0); }
    public E pollLast() { return isEmpty() ? null : buffer.remove(size() - 1); }
    public E peekLast() { return isEmpty() ? null : buffer.get(size() - 1); }
}

public final class ArrayDeque<E> extends Sequence<E> implements Deque<E>, Cloneable {
    public ArrayDeque() {}
    public ArrayDeque(int capacity) {}
    public ArrayDeque(Collection<E> items) { addAll(items); }
    E admit(E item) { return Objects.requireNonNull(item); }
    public void addFirst(E item) { buffer.insert(0, admit(item)); }
    public E poll() { return isEmpty() ? null : buffer.remove(0); }
    public E peek() { return isEmpty() ? null : buffer.get(0); }
    public E pollLast() { return isEmpty() ? null : buffer.remove(size() - 1); }
    public E peekLast() { return isEmpty() ? null : buffer.get(size() - 1); }
}

// A binary heap, so that equal elements leave in the order in which they do in Java.
public final class PriorityQueue<E> extends Sequence<E> implements Queue<E> {
    final Comparator<E> order;

    public PriorityQueue() { order = null; }
    public PriorityQueue(Comparator<E> order) { this.order = order; }

    int compare(E a, E b) { return order == null ? ((Comparable<E>) a).compareTo(b) : order.compare(a, b); }
    public boolean add(E item) { return offer(item); }
    public E peek() { return isEmpty() ? null : buffer.get(0); }

    public boolean offer(E item) {
        Objects.requireNonNull(item);
        if (order == null && !(item instanceof Comparable)) Runtime.failCast();
        int place = size();
        while (place > 0 && settled(item, buffer.get((place - 1) / 2)) < 0) place = (place - 1) / 2;
        buffer.insert(size(), item);
        for (int at = size() - 1; at > place; at = (at - 1) / 2) buffer.set(at, buffer.get((at - 1) / 2));
        buffer.set(place, item);
        return true;
    }

    public E poll() {
        if (isEmpty()) return null;
        E first = buffer.get(0), last = buffer.remove(size() - 1);
        int place = 0;
        while (2 * place + 1 < size()) {
            int child = 2 * place + 1;
            if (child + 1 < size() && settled(buffer.get(child), buffer.get(child + 1)) > 0) child++;
            if (settled(last, buffer.get(child)) <= 0) break;
            buffer.set(place, buffer.get(child));
            place = child;
        }
        if (!isEmpty()) buffer.set(place, last);
        return first;
    }

    int settled(E a, E b) {
        try {
            return buffer.guarding(() -> compare(a, b));
        } catch (Throwable failure) {
            Runtime.refuse("an exception out of the order of a `PriorityQueue`");
            return 0;
        }
    }

    public Iterator<E> iterator() {
        return new Cursor<E>(buffer, false, false) {
            int end() { return size(); }
            E take(int position) { return PriorityQueue.this.buffer.get(position); }
            void drop(int position) { Runtime.refuse("a removal from the middle of a `PriorityQueue`"); }
        };
    }
}
