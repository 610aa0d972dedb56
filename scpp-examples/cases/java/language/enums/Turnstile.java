import java.util.*;

/** Enums with fields, bodies and tables. */
public class Turnstile {
    public enum Event { COIN, PUSH, KICK }

    public enum State {
        LOCKED(1) {
            State on(Event event) { return event == Event.COIN ? OPEN : super.on(event); }
        },
        OPEN(2) {
            State on(Event event) { return event == Event.PUSH ? LOCKED : super.on(event); }
        },
        BROKEN(4);

        private static final Map<Integer, State> BY_CODE = new HashMap<>();

        static {
            for (State state : values()) BY_CODE.put(state.code, state);
        }

        final int code;

        State(int code) { this.code = code; }
        State on(Event event) { return event == Event.KICK ? BY_CODE.get(code * 2 % 7) : this; }
        @Override public String toString() { return name().toLowerCase(); }
    }

    private State state = State.LOCKED;
    private final Set<State> visited = EnumSet.noneOf(State.class);

    public State handle(Event event) {
        visited.add(state);
        return state = state.on(event);
    }

    public String report() {
        Map<State, Integer> codes = new EnumMap<>(State.class);
        visited.forEach(seen -> codes.put(seen, seen.code));
        return codes + " " + state.ordinal() + state.compareTo(State.OPEN) + switch (state) {
            case LOCKED, OPEN -> "works";
            case BROKEN -> "does not";
        };
    }

    public State parse(String name) { return State.valueOf(name); }
}
