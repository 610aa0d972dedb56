import java.util.*;
import java.util.function.*;

/** A generic table of transitions with guards and a builder. */
public class Door {
    public enum State { CLOSED, OPEN, LOCKED }
    public enum Event { PULL, PUSH, TURN }

    static class Machine<S extends Enum<S>, E> {
        private final Map<S, Map<E, Rule>> rules = new HashMap<>();
        private S state;

        class Rule {
            S target;
            BooleanSupplier guard = () -> true;
            final List<Consumer<? super S>> actions = new LinkedList<>();

            Rule when(BooleanSupplier guard) { this.guard = guard; return this; }
            Rule then(Consumer<? super S> action) { actions.add(action); return this; }
        }

        Machine(S start) { state = start; }

        Rule permit(S from, E event, S to) {
            Rule rule = new Rule();
            rule.target = to;
            rules.computeIfAbsent(from, key -> new HashMap<>()).put(event, rule);
            return rule;
        }

        S fire(E event) {
            Rule rule = rules.get(state).get(event);
            if (rule == null) throw new IllegalStateException(state.name() + " does not take " + event);
            if (rule.guard.getAsBoolean()) {
                state = rule.target;
                for (var action : rule.actions) action.accept(state);
            }
            return state;
        }
    }

    static class Version implements Comparable<Version> {
        final int number;

        Version(int number) { this.number = number; }
        public int compareTo(Version other) { return number - other.number; }
    }

    private final Machine<State, Event> machine = new Machine<>(State.CLOSED);
    private int openings;

    public Door() {
        machine.permit(State.CLOSED, Event.PULL, State.OPEN).when(() -> openings < 2).then(state -> openings++);
        machine.permit(State.OPEN, Event.PUSH, State.CLOSED);
        machine.permit(State.CLOSED, Event.TURN, State.LOCKED).then(state -> openings = 0);
        machine.permit(State.LOCKED, Event.TURN, State.CLOSED);
    }

    public State fire(Event event) { return machine.fire(event); }

    private static <T extends Comparable<T>> T larger(T a, T b) { return a.compareTo(b) >= 0 ? a : b; }

    public int newest() { return larger(new Version(1), new Version(openings)).number + larger(10, 20); }

    @SuppressWarnings({"unchecked", "rawtypes"})
    public int pollute() { return ((Comparable) new Version(1)).compareTo("one"); }
}
