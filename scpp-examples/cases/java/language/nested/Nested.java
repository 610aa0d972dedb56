import java.util.Iterator;

/** Inner, local and anonymous classes. */
public class Nested {
    private int level;

    class Gauge {
        int level = 10;

        class Needle {
            int read() { return level + Nested.this.level; }
        }

        void raise() { Nested.this.level = (Nested.this.level + 1) % 3; }
    }

    class FineGauge extends Gauge {
        int twice() { raise(); raise(); return new Needle().read(); }
    }

    static class Range implements Iterable<Integer> {
        private final int end;

        Range(int end) { this.end = end; }

        public Iterator<Integer> iterator() {
            return new Iterator<>() {
                int next;

                public boolean hasNext() { return next < end; }
                public Integer next() { return next++; }
            };
        }
    }

    public int raise() { return new FineGauge().twice(); }
    public int foreign() { return new Nested().new Gauge().new Needle().read(); }

    public int probe(int seed) {
        int offset = seed * 100;
        class Adder {
            int add(int x) { return x == 0 ? offset + level : new Adder().add(x - 1) + 1; }
        }
        class Doubler extends Adder {
            int add(int x) {
                return new Object() {
                    int value = seed;

                    int get() { return 2 * Doubler.super.add(x) + value; }
                }.get();
            }
        }
        int sum = 0;
        for (int i : new Range(3)) sum += new Doubler().add(i);
        return sum;
    }
}
