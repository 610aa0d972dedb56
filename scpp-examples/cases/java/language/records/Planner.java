import java.util.*;

/** Records, sealed interfaces, and records as keys. */
public class Planner {
    public enum Side { LEFT, RIGHT }

    public record Point(int x, Side side) {
        public Point {
            if (x < 0) throw new IllegalArgumentException("negative");
            x = Math.min(x, 2);
        }

        Point() { this(0, Side.LEFT); }
        Point moved(int dx) { return new Point(x + dx, dx < 0 ? Side.LEFT : Side.RIGHT); }
    }

    sealed interface Order permits Stay, Go {}
    record Stay() implements Order {}
    record Go<T>(T target, long delay, boolean... flags) implements Order {}
    record Tagged(String tag, int number) {}

    private final Map<Point, Order> orders = new HashMap<>(Map.of(new Point(), new Stay()));
    private Point at = new Point();

    { orders.put(new Point(2, Side.RIGHT), new Go<>("home", 5)); }

    public Point move(int dx) { return at = at.moved(dx); }

    public Optional<String> order() {
        return Optional.ofNullable(orders.get(at))
            .map(order -> order instanceof Go<?> go ? go.target() + "" + go.flags().length : order.toString());
    }

    public String compare(int x) {
        return at + " " + at.equals(new Point(x, Side.RIGHT)) + new Tagged("a", x).hashCode();
    }
}
