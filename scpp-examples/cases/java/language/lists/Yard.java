import java.util.*;

/** Lists, deques and their iterators. */
public class Yard {
    private final List<Integer> track = new ArrayList<>();
    private final Deque<Integer> siding = new ArrayDeque<>();

    public List<Integer> arrive(int wagon) {
        if (track.size() + siding.size() < 2) track.add(wagon);
        return Collections.unmodifiableList(track);
    }

    public void shunt() { siding.push(track.remove(0)); }
    public Integer leave() { return siding.pollLast(); }

    public String edit(int kind) {
        List<Integer> copy = new ArrayList<>(track);
        switch (kind) {
            case 0 -> copy.remove(1);
            case 1 -> copy.remove(Integer.valueOf(1));
            case 2 -> { for (int wagon : copy) if (wagon == 1) copy.remove(0); }
            case 3 -> { for (var it = copy.iterator(); it.hasNext();) if (it.next() == 2) it.remove(); }
            case 4 -> Collections.sort(copy);
            case 5 -> List.copyOf(copy).add(1);
            case 6 -> copy.add(new LinkedList<>(siding).getFirst());
            case 7 -> copy.add(1, List.copyOf(copy).get(1));
            case 8 -> copy.retainAll(siding);
            default -> {
                Stack<Integer> stack = new Stack<>();
                stack.addAll(copy);
                copy.add(stack.pop());
            }
        }
        return copy + " " + copy.equals(track) + copy.hashCode();
    }
}
