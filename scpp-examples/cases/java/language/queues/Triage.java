import java.util.*;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;

/** Heaps, neighbours in sorted sets, and replacing in texts. */
public class Triage {
    /** Patients with one tens digit are equally urgent, so the heap's shape decides who is first. */
    public String treat(int count) {
        Queue<Integer> waiting = new PriorityQueue<>((a, b) -> a / 10 - b / 10);
        for (int i = 0; i < count; i++) waiting.add(i * 7 % 3 * 10 + i);
        String order = waiting.toString();
        while (!waiting.isEmpty()) order += " " + waiting.poll();
        return order + waiting.peek();
    }

    public String pass(int kind) {
        Queue<String> line = kind < 2 ? new PriorityQueue<String>() : new ConcurrentLinkedQueue<String>();
        line.offer("b");
        line.add(kind % 2 == 0 ? "a" : null);
        return line.remove() + line.element() + line.size();
    }

    public String near(int bed) {
        TreeSet<Integer> free = new TreeSet<>(List.of(1, 3));
        return free.lower(bed) + " " + free.floor(bed) + " " + free.ceiling(bed) + " " + free.higher(bed);
    }

    public String edit(String part) {
        Function<String, String> replace = text -> text.replace(part, "-");
        return replace.compose((String text) -> text + "b").apply("aaa");
    }
}
