package java.util;

import java.util.function.*;
import scpp.*;
import scpp.Runtime;

public interface Map<K, V> {
    interface Entry<K, V> {
        K getKey();
        V getValue();
        V setValue(V value);
    }

    int size();
    boolean isEmpty();
    boolean containsKey(Object key);
    boolean containsValue(Object value);
    V get(Object key);
    V getOrDefault(Object key, V otherwise);
    V put(K key, V value);
    V putIfAbsent(K key, V value);
    void putAll(Map<K, V> other);
    V remove(Object key);
    void clear();
    V compute(K key, BiFunction<K, V, V> make);
    V computeIfAbsent(K key, Function<K, V> make);
    V merge(K key, V value, BiFunction<V, V, V> combine);
    void forEach(BiConsumer<K, V> action);
    Set<K> keySet();
    Collection<V> values();
    Set<Entry<K, V>> entrySet();

    static <K, V> Map<K, V> of() { return FrozenMap.of(); }
    static <K, V> Map<K, V> of(K a, V u) { return FrozenMap.of(a, u); }
    static <K, V> Map<K, V> of(K a, V u, K b, V v) { return FrozenMap.of(a, u, b, v); }
    static <K, V> Map<K, V> of(K a, V u, K b, V v, K c, V w) { return FrozenMap.of(a, u, b, v, c, w); }
    static <K, V> Map<K, V> of(K a, V u, K b, V v, K c, V w, K d, V x) { return FrozenMap.of(a, u, b, v, c, w, d, x); }
    static <K, V> Map<K, V> of(K a, V u, K b, V v, K c, V w, K d, V x, K e, V y) {
        return FrozenMap.of(a, u, b, v, c, w, d, x, e, y);
    }
    static <K, V> Map<K, V> of(K a, V u, K b, V v, K c, V w, K d, V x, K e, V y, K f, V z) {
        return FrozenMap.of(a, u, b, v, c, w, d, x, e, y, f, z);
    }
}

public interface Set<E> extends Collection<E> {
    static <E> Set<E> of(E... items) {
        Object[] pairs = new Object[2 * items.length];
        for (int i = 0; i < pairs.length; i++) pairs[i] = items[i / 2];
        return new OwnKeys<E>(FrozenMap.of(pairs));
    }
}

// Its nodes are sorted by their hashes. Java's order is known while the table has its first 16 buckets, and no two keys
// share one.
public class HashMap<K, V> extends Table<K, V> implements Cloneable {
    boolean orderIsLost;

    public HashMap() {}
    public HashMap(int capacity) { capacity(capacity); orderIsLost = capacity != 16; }
    public HashMap(Map<K, V> other) { orderIsLost = true; putAll(other); }

    boolean failsFast() { return true; }
    boolean isSorted() { return true; }

    int find(Node<K, V> probe) {
        boolean hashing = Runtime.hashing, byIdentity = Runtime.hashedByIdentity;
        Runtime.hashing = true;
        Runtime.hashedByIdentity = false;
        try {
            probe.hash = Objects.hashCode(probe.key);
            probe.byIdentity = Runtime.hashedByIdentity;
        } finally {
            Runtime.hashing = hashing;
            Runtime.hashedByIdentity = byIdentity;
        }
        int position = 0;
        for (; position < size() && (!isSorted() || nodes.get(position).hash <= probe.hash); position++) {
            if (nodes.get(position).hash == probe.hash && Objects.equals(probe.key, nodes.get(position).key)) return position;
        }
        return ~position;
    }

    static int bucket(Node<?, ?> node) { return (node.hash ^ node.hash >>> 16) & 15; }

    // The table grows beyond 12 keys, or 7 in one bucket.
    void added(Node<K, V> node) {
        int neighbours = 0;
        for (int i = 0; size() > 7 && i < size(); i++) if (node.byIdentity || bucket(nodes.get(i)) == bucket(node)) neighbours++;
        orderIsLost |= isSorted() && (size() > 12 || neighbours > 7);
    }

    Object[] ordered() {
        if (size() < 2 || !isSorted()) return super.ordered();
        Object[] buckets = new Object[16], ordered = new Object[size()];
        for (int i = 0; i < size(); i++) {
            Node<K, V> node = nodes.get(i);
            if (orderIsLost || node.byIdentity || buckets[bucket(node)] != null) {
                Runtime.refuse("the order of this hash table (a linked, tree or enum one has a known order)");
            }
            buckets[bucket(node)] = node;
        }
        int next = 0;
        for (Object node : buckets) if (node != null) ordered[next++] = node;
        return ordered;
    }

    public void putAll(Map<K, V> other) {
        if (other.size() > 11) orderIsLost = isSorted();
        if (!isSorted() || !(other instanceof Table<K, V> table)) super.putAll(other);
        else for (Object node : table.nodes.items) put(((Node<K, V>) node).key, ((Node<K, V>) node).value);
    }
}

public final class LinkedHashMap<K, V> extends HashMap<K, V> {
    public LinkedHashMap() {}
    public LinkedHashMap(int capacity) { capacity(capacity); }
    public LinkedHashMap(Map<K, V> other) { putAll(other); }
    boolean isSorted() { return false; }
}

// Sorted by the natural order of its keys.
public final class TreeMap<K, V> extends Table<K, V> implements Cloneable {
    public TreeMap() {}

    int find(Node<K, V> probe) {
        Comparable<K> key = (Comparable<K>) Objects.requireNonNull(probe.key);
        for (int i = 0; i < size(); i++) {
            int order = key.compareTo(nodes.get(i).key);
            if (order <= 0) return order == 0 ? i : ~i;
        }
        return ~size();
    }

    public K firstKey() { present(!isEmpty()); return nodes.get(0).key; }
    public K lastKey() { present(!isEmpty()); return nodes.get(size() - 1).key; }
    public K floorKey(K key) { return near(key, -1, true); }
    public K lowerKey(K key) { return near(key, -1, false); }
    public K ceilingKey(K key) { return near(key, 1, true); }
    public K higherKey(K key) { return near(key, 1, false); }

    // An empty map does not look at the key, so null is no error there.
    K near(K key, int step, boolean inclusive) {
        if (isEmpty()) return null;
        int found = find(probe(key));
        int position = found < 0 ? ~found + Math.min(step, 0) : inclusive ? found : found + step;
        return position < 0 || position >= size() ? null : nodes.get(position).key;
    }
}

public final class EnumMap<K extends Enum<K>, V> extends Table<K, V> implements Cloneable {
    public EnumMap(Class<K> type) { Objects.requireNonNull(type); }

    int find(Node<K, V> probe) {
        int position = 0;
        while (probe.key instanceof Enum<?> key && position < size() && nodes.get(position).key.ordinal < key.ordinal) position++;
        return position < size() && nodes.get(position).key == probe.key ? position : ~position;
    }

    public V put(K key, V value) { return super.put(Objects.requireNonNull(key), value); }
}

public class HashSet<E> extends OwnKeys<E> implements Cloneable {
    HashSet(Table<E, ?> table) { super(table); }
    public HashSet() { this(new HashMap<E, Object>()); }
    public HashSet(int capacity) { this(new HashMap<E, Object>(capacity)); }
    public HashSet(Collection<E> items) {
        this(new HashMap<E, Object>(items.size() < 12 ? 16 : 32));
        for (Object item : items instanceof Container own ? own.contents() : items.toArray()) add((E) item);
    }
}

public final class LinkedHashSet<E> extends HashSet<E> {
    public LinkedHashSet() { super(new LinkedHashMap<E, Object>()); }
    public LinkedHashSet(Collection<E> items) { this(); addAll(items); }
}

public final class TreeSet<E> extends OwnKeys<E> implements Cloneable {
    public TreeSet() { super(new TreeMap<E, Object>()); }
    public TreeSet(Collection<E> items) { this(); addAll(items); }
    public E first() { return ((TreeMap<E, ?>) table).firstKey(); }
    public E last() { return ((TreeMap<E, ?>) table).lastKey(); }
    public E floor(E item) { return ((TreeMap<E, ?>) table).floorKey(item); }
    public E lower(E item) { return ((TreeMap<E, ?>) table).lowerKey(item); }
    public E ceiling(E item) { return ((TreeMap<E, ?>) table).ceilingKey(item); }
    public E higher(E item) { return ((TreeMap<E, ?>) table).higherKey(item); }
}

public final class EnumSet<E extends Enum<E>> extends OwnKeys<E> implements Cloneable {
    EnumSet() { super(new EnumMap<E, Object>(Enum.class)); }

    public static <E extends Enum<E>> EnumSet<E> noneOf(Class<E> type) {
        Objects.requireNonNull(type);
        return new EnumSet<E>();
    }

    public static <E extends Enum<E>> EnumSet<E> allOf(Class<E> type) {
        EnumSet<E> set = new EnumSet<E>();
        Collections.addAll(set, type.constants);
        return set;
    }

    public static <E extends Enum<E>> EnumSet<E> of(E first, E... rest) {
        EnumSet<E> set = new EnumSet<E>();
        set.add(first);
        Collections.addAll(set, rest);
        return set;
    }
}
