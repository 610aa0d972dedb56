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
