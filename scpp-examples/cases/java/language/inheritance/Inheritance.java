/** Overriding, hiding, default methods, overloads, and the order of construction. */
public class Inheritance extends Base {
    interface Named {
        default String name() { return "named"; }
        static String prefix() { return ">"; }
    }

    interface Titled extends Named {
        default String name() { return "titled " + Named.super.name(); }
    }

    abstract static class Shape implements Named {
        String log = "shape";
        int sides = 1;

        Shape() { log += area(); }
        abstract int area();
        private int secret() { return 1; }
        int reveal() { return secret(); }
        Shape self() { return this; }
    }

    static class Square extends Shape implements Titled {
        int sides = 4, side = 3;

        { log += "block"; }
        Square() { this(2); log += "plain"; }
        Square(int grow) { side += grow; }
        int area() { return side * side; }
        int secret() { return 2; }
        @Override Square self() { return this; }
    }

    static final class Cube extends Square {
        int area() { return 6 * super.area(); }
        public String name() { return "cube" + super.sides + ((Shape) this).sides; }
    }

    public String describe(int kind) {
        Shape shape = kind == 0 ? new Square() : kind == 1 ? new Cube() : kind == 2 ? null : new Shape() {
            int area() { return kind; }
        };
        String text = Named.prefix() + shape.name() + shape.self().area() + shape.log + shape.sides + shape.reveal();
        if (!(shape instanceof Square square) || square.side < 0) return text;
        return text + square.sides + (shape instanceof Titled) + (shape.getClass() == Cube.class);
    }

    private static String pick(long x) { return "long"; }
    private static String pick(Integer x) { return "Integer"; }
    private static String pick(Object x) { return "Object"; }
    private static String pick(Shape x) { return "Shape"; }
    private static String pick(Square x) { return "Square"; }
    private static String pick(int x, int... rest) { return "ints" + rest.length; }

    public String overload(int kind) {
        Shape shape = new Cube();
        return switch (kind) {
            case 0 -> pick(1);
            case 1 -> pick(Integer.valueOf(1));
            case 2 -> pick(1.0);
            case 3 -> pick(shape);
            case 4 -> pick(new Cube());
            case 5 -> pick(1, 2, 3);
            case 6 -> pick('c');
            case 7 -> pick(Short.valueOf((short) 1));
            default -> pick(1, new int[0]);
        };
    }

    @Override protected int step() { return 2; }
}

abstract class Base {
    private int count;

    protected abstract int step();
    public int advance() { return count = (count + step()) % 5; }
}
