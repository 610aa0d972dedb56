/** When static initialisers run, and in which order. */
public class Statics {
    static String log = "S";

    static int note(String text) {
        log += text;
        return log.length();
    }

    static class Parent {
        static final int CONSTANT = 6 * 7;
        static int order = note("P");
    }

    static class Child extends Parent {
        static int early = Child.late + 1;
        static int late = 5;

        static { note("C"); }
        static int sum() { return early * 10 + late; }
    }

    interface Settings { int STAMP = note("I"); }
    static class User implements Settings {}

    public String touch(int which) {
        return switch (which) {
            case 0 -> Parent.CONSTANT;
            case 1 -> Child.order;
            case 2 -> Child.sum();
            case 3 -> new User() == null ? 0 : 1;
            default -> User.STAMP;
        } + log;
    }
}
