package java.lang;

import scpp.Runtime;

// Only what Java specifies to the last bit.
public final class Math {
    public static final double PI = 3.141592653589793, E = 2.718281828459045;

    public static int abs(int a) { return a < 0 ? -a : a; }
    public static long abs(long a) { return a < 0 ? -a : a; }
    public static float abs(float a) { return (float) Runtime.fabs(a); }
    public static double abs(double a) { return Runtime.fabs(a); }
    public static int max(int a, int b) { return a >= b ? a : b; }
    public static long max(long a, long b) { return a >= b ? a : b; }
    public static float max(float a, float b) { return (float) max((double) a, b); }
    public static double max(double a, double b) { return Runtime.order(a, b) >= 0 ? a : b; }
    public static int min(int a, int b) { return a <= b ? a : b; }
    public static long min(long a, long b) { return a <= b ? a : b; }
    public static float min(float a, float b) { return -max(-a, -b); }
    public static double min(double a, double b) { return -max(-a, -b); }
    public static float signum(float a) { return a > 0 ? 1 : a < 0 ? -1 : a; }
    public static double signum(double a) { return a > 0 ? 1 : a < 0 ? -1 : a; }

    public static double floor(double a) { return Runtime.floor(a); }
    public static double ceil(double a) { return Runtime.ceil(a); }
    public static double rint(double a) { return Runtime.rint(a); }
    public static double sqrt(double a) { return Runtime.sqrt(a); }
    public static int round(float a) { return (int) nearest(a); }
    public static long round(double a) { return (long) nearest(a); }
    static double nearest(double a) { return a - floor(a) >= 0.5 ? floor(a) + 1 : floor(a); }

    public static double pow(double base, double exponent) {
        boolean whole = base == floor(base) && exponent == floor(exponent) && exponent >= 0 && exponent <= 64;
        double power = 1;
        for (int i = 0; whole && i < exponent; i++) power *= base;
        if (!whole || abs(power) >= 1L << 53) Runtime.refuse("a power that is no small whole number");
        return power;
    }

    public static int floorDiv(int a, int b) { return (int) floorDiv((long) a, (long) b); }
    public static long floorDiv(long a, long b) { return a % b != 0 && (a < 0) != (b < 0) ? a / b - 1 : a / b; }
    public static int floorMod(int a, int b) { return (int) floorMod((long) a, (long) b); }
    public static int floorMod(long a, int b) { return (int) floorMod(a, (long) b); }
    public static long floorMod(long a, long b) { return a - floorDiv(a, b) * b; }

    public static int addExact(int a, int b) { return toIntExact((long) a + b); }
    public static int subtractExact(int a, int b) { return toIntExact((long) a - b); }
    public static int multiplyExact(int a, int b) { return toIntExact((long) a * b); }
    public static int toIntExact(long a) {
        if ((int) a != a) throw new ArithmeticException("integer overflow");
        return (int) a;
    }
}
