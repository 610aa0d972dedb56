import java.util.*;
import java.util.function.*;

/** Lambdas, method references, and what they capture. */
public class Lambdas {
    interface Step { Step next(); }

    private int count;
    private Step step = this::first;

    private Step first() { count = 1; return () -> { count = 2; return this::first; }; }

    public int advance() {
        step = step.next();
        return count;
    }

    private static <A, B> List<B> map(List<A> items, Function<? super A, ? extends B> function) {
        List<B> result = new ArrayList<>();
        items.forEach(item -> result.add(function.apply(item)));
        return result;
    }

    private static int run(IntSupplier code) { return code.getAsInt(); }
    private static int run(IntUnaryOperator code) { return code.applyAsInt(10); }

    public String apply(int kind) {
        List<String> words = new ArrayList<>(List.of("ccc", "a", "bb", "d"));
        Function<Integer, Function<Integer, Integer>> adder = a -> b -> a + b + count + kind;
        switch (kind) {
            case 0: return "" + adder.apply(1).andThen(x -> x * 2).apply(3);
            case 1: return "" + map(words, String::length).get(0) * 2;
            case 2: return map(words, "x"::concat).toString();
            case 3: return map(words, StringBuilder::new).get(2).append(1).toString();
            case 4: words.sort(Comparator.comparing(String::length)); break;
            case 5: words.sort((a, b) -> b.compareTo(a)); break;
            case 6: words.removeIf(((Predicate<String>) word -> word.length() > 1).negate()); break;
            case 7: return run(() -> kind) + " " + run(x -> -x) + run(this::advance) + run(Integer::signum);
            case 8:
                List<IntSupplier> counters = new ArrayList<>();
                for (String word : words) counters.add(word::length);
                return map(counters, counter -> counter.getAsInt()).toString();
            default:
                String absent = null;
                Supplier<String> never = absent::trim;
        }
        return String.join("-", words);
    }
}
