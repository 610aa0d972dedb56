import java.util.*;

/** Maps and sets, and their orders. */
public class Stock {
    private final Map<String, Integer> counts = new HashMap<>();
    private final Set<String> arrivals = new LinkedHashSet<>();

    public int add(String item) {
        arrivals.add(item);
        return counts.merge(item, 1, (a, b) -> Math.min(a + b, 2));
    }

    public int take(String item) {
        arrivals.remove(item);
        return counts.remove(item);
    }

    public String view(int kind) {
        Map<Integer, List<String>> groups = new TreeMap<>();
        for (var entry : counts.entrySet()) groups.computeIfAbsent(entry.getValue(), n -> new ArrayList<>()).add(entry.getKey());
        return switch (kind) {
            case 0 -> counts + " " + arrivals;
            case 1 -> groups.toString();
            case 2 -> "" + counts.getOrDefault("nut", -1) + counts.keySet().equals(arrivals) + counts.hashCode();
            case 3 -> new HashSet<>(List.of(33, -3, 20, 65539 + 4)).toString();
            case 4 -> "" + Map.of("nut", 1).equals(counts) + Set.of("bolt").containsAll(arrivals);
            default -> {
                for (Integer key : groups.keySet()) groups.put(key, null);
                yield groups.values().toString();
            }
        };
    }
}
