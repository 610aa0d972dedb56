package scpp;

import java.io.Serializable;
import java.util.*;
import java.util.function.*;

final class Node<K, V> implements Map.Entry<K, V> {
    K key;
    V value;
    int hash;
    boolean byIdentity;

    public K getKey() { return key; }
    public V getValue() { return value; }
    public V setValue(V next) {
        V old = value;
        value = Runtime.cached(next);
        return old;
    }
    public boolean equals(Object other) {
        return other instanceof Map.Entry<?, ?> entry && Objects.equals(key, entry.getKey()) && Objects.equals(value, entry.getValue());
    }
    public int hashCode() { return Objects.hashCode(key) ^ Objects.hashCode(value); }
    public String toString() { return key + "=" + value; }
}

abstract class Table<K, V> extends Container implements Map<K, V> {
    Buffer<Node<K, V>> nodes = new Buffer<>();

    // The position of the node with the key of `probe`, or the complement of where it belongs.
    abstract int find(Node<K, V> probe);
    // The nodes in the order of iteration.
    Object[] ordered() { return nodes.items.clone(); }
    boolean isFrozen() { return false; }
    boolean failsFast() { return false; }
    void change() { if (isFrozen()) unsupported(); }
    void added(Node<K, V> node) {}
    boolean isShared() { return isFrozen() && isEmpty(); }

    Object[] contents() {
        Object[] pairs = new Object[size()];
        for (int i = 0; i < pairs.length; i++) pairs[i] = new Pair<K, V>(nodes.get(i).key, nodes.get(i).value);
        return pairs;
    }

    Node<K, V> probe(Object key) {
        Node<K, V> probe = new Node<>();
        probe.key = (K) Runtime.cached(key);
        return probe;
    }

    public int size() { return nodes.items.length; }
    public boolean isEmpty() { return size() == 0; }
    public void clear() { change(); nodes.clear(); }
    public boolean containsKey(Object key) { return find(probe(key)) >= 0; }
    public V get(Object key) { return getOrDefault(key, null); }

    public V getOrDefault(Object key, V otherwise) {
        int position = find(probe(key));
        return position < 0 ? otherwise : nodes.get(position).value;
    }

    public boolean containsValue(Object value) {
        for (int i = 0; i < size(); i++) if (Objects.equals(value, nodes.get(i).value)) return true;
        return false;
    }

    public V put(K key, V value) {
        change();
        Node<K, V> node = probe(key);
        int position = find(node);
        if (position >= 0) return nodes.get(position).setValue(value);
        nodes.insert(~position, node);
        added(node);
        return node.setValue(value);
    }

    public V remove(Object key) {
        change();
        int position = find(probe(key));
        return position < 0 ? null : nodes.remove(position).value;
    }

    public void putAll(Map<K, V> other) {
        change();
        for (Map.Entry<K, V> entry : other.entrySet()) put(entry.getKey(), entry.getValue());
    }

    public V putIfAbsent(K key, V value) {
        change();
        V old = get(key);
        return old == null ? put(key, value) : old;
    }

    public V computeIfAbsent(K key, Function<K, V> make) {
        change();
        Objects.requireNonNull(make);
        V value = get(key);
        if (value == null && (value = nodes.guarding(() -> make.apply(key))) != null) put(key, value);
        return value;
    }

    public V compute(K key, BiFunction<K, V, V> make) {
        change();
        V old = get(key), value = nodes.guarding(() -> make.apply(key, old));
        if (value == null) remove(key); else put(key, value);
        return value;
    }

    public V merge(K key, V value, BiFunction<V, V, V> combine) {
        change();
        Objects.requireNonNull(value);
        Objects.requireNonNull(combine);
        return compute(key, (same, old) -> old == null ? value : combine.apply(old, value));
    }

    public void forEach(BiConsumer<K, V> action) {
        Objects.requireNonNull(action);
        entrySet().forEach(entry -> action.accept(entry.getKey(), entry.getValue()));
    }

    public Set<K> keySet() { return new Keys<K>(this); }
    public Collection<V> values() { return new Values<V>(this); }
    public Set<Map.Entry<K, V>> entrySet() { return new Entries<K, V>(this); }

    <E> Iterator<E> iterator(Function<Node<K, V>, E> part) {
        Buffer<Node<K, V>> order = new Buffer<>();
        order.items = ordered();
        return new Cursor<E>(nodes, failsFast(), isFrozen()) {
            int end() { return order.items.length; }
            E take(int position) { return part.apply(order.get(position)); }
            void drop(int position) {
                Node<K, V> node = order.remove(position);
                for (int i = 0; i < size(); i++) if (nodes.get(i) == node) nodes.remove(i);
            }
        };
    }

    public boolean equals(Object other) {
        if (!(other instanceof Map<?, ?> map) || map.size() != size()) return false;
        for (int i = 0; i < size(); i++) {
            Node<K, V> node = nodes.get(i);
            if (!map.containsKey(node.key) || !Objects.equals(node.value, map.get(node.key))) return false;
        }
        return true;
    }

    public int hashCode() {
        int hash = 0;
        for (Object node : nodes.items) hash += node.hashCode();
        return hash;
    }

    public String toString() {
        String text = entrySet().toString();
        return text.chars == null ? text : "{" + text.substring(1, text.length() - 1) + "}";
    }
}

// A map that the user cannot change: one of `Map.of`, which refuses null and has no order, or a view of another.
final class FrozenMap<K, V> extends Table<K, V> {
    final Table<K, V> inner;
    final boolean strict;

    FrozenMap(Table<K, V> inner, boolean strict) {
        this.inner = inner;
        this.strict = strict;
        nodes = inner.nodes;
    }

    static <K, V> FrozenMap<K, V> of(Object... keysAndValues) {
        HashMap<K, V> map = new HashMap<>();
        map.orderIsLost = true;
        for (Object item : keysAndValues) Objects.requireNonNull(item);
        for (int i = 0; i < keysAndValues.length; i += 2) {
            if (map.put((K) keysAndValues[i], (V) keysAndValues[i + 1]) != null) throw new IllegalArgumentException(String.unknown());
        }
        return new FrozenMap<K, V>(map, true);
    }

    int find(Node<K, V> probe) {
        if (strict) Objects.requireNonNull(probe.key);
        return inner.find(probe);
    }
    boolean isFrozen() { return true; }
    boolean failsFast() { return inner.failsFast(); }
    public boolean containsValue(Object value) { return super.containsValue(strict ? Objects.requireNonNull(value) : value); }
    Object[] ordered() { return inner.ordered(); }
}

// An entry that the user cannot change.
final class FrozenEntry<K, V> implements Map.Entry<K, V> {
    final Node<K, V> node;

    FrozenEntry(Node<K, V> node) { this.node = node; }
    public K getKey() { return node.key; }
    public V getValue() { return node.value; }
    public V setValue(V value) { throw new UnsupportedOperationException(String.unknown()); }
    public boolean equals(Object other) { return node.equals(other); }
    public int hashCode() { return node.hashCode(); }
    public String toString() { return node.toString(); }
}

abstract class TableView<E> extends Items<E> {
    final Table<Object, Object> table;

    TableView(Table<?, ?> table) { this.table = table; }
    abstract Object part(Node<Object, Object> node);
    Buffer<?> buffer() { return table.nodes; }
    boolean isFrozen() { return table.isFrozen(); }
    boolean isShared() { return true; }

    Object[] contents() {
        Object[] parts = new Object[size()];
        for (int i = 0; i < parts.length; i++) parts[i] = part(table.nodes.get(i));
        return parts;
    }

    public boolean add(E item) { throw new UnsupportedOperationException(); }
    public Iterator<E> iterator() { return table.iterator(node -> (E) part(node)); }
}

final class Values<V> extends TableView<V> {
    Values(Table<?, V> table) { super(table); }
    Object part(Node<Object, Object> node) { return node.value; }
    public boolean contains(Object value) { return table.containsValue(value); }
}

abstract class SetView<E> extends TableView<E> implements Set<E> {
    SetView(Table<?, ?> table) { super(table); }

    public boolean equals(Object other) {
        if (!(other instanceof Set<?> set) || set.size() != size()) return false;
        for (Object item : contents()) if (!set.contains(item)) return false;
        return true;
    }

    public int hashCode() {
        int hash = 0;
        for (Object item : contents()) hash += Objects.hashCode(item);
        return hash;
    }
}

final class Entries<K, V> extends SetView<Map.Entry<K, V>> {
    Entries(Table<K, V> table) { super(table); }
    Object part(Node<Object, Object> node) { return isFrozen() ? new FrozenEntry<Object, Object>(node) : node; }
}

class Keys<K> extends SetView<K> {
    Keys(Table<K, ?> table) { super(table); }
    Object part(Node<Object, Object> node) { return node.key; }
    public boolean contains(Object key) { return table.containsKey(key); }

    public boolean remove(Object key) {
        int size = size();
        table.remove(key);
        return size() < size;
    }
}

// A set: the keys of a table of its own.
class OwnKeys<K> extends Keys<K> {
    OwnKeys(Table<K, ?> table) { super(table); }
    boolean isShared() { return table.isShared(); }

    public boolean add(K key) {
        int size = size();
        table.put(key, null);
        return size() > size;
    }
}
