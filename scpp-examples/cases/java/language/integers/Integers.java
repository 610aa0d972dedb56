/** Wrapping, shifts, division, narrowing, and the conversions from floats. */
public class Integers {
    public int binary(int op, int a, int b) {
        return switch (op) {
            case 0 -> a + b;
            case 1 -> a - b;
            case 2 -> a * b;
            case 3 -> a / b;
            case 4 -> a % b;
            case 5 -> a << b;
            case 6 -> a >> b;
            case 7 -> a >>> b;
            case 8 -> -a ^ ~b;
            case 9 -> Math.floorMod(a, b);
            case 10 -> Math.floorDiv(a, b);
            case 11 -> Math.addExact(a, b);
            case 12 -> (a) - b + (a) * (b) & (b) | 0x8000_0000;
            default -> Math.abs(a) + 017 + 0b11;
        };
    }

    public long wide(int op, long a) {
        switch (op) {
            case 0: return a / -1;
            case 1: return a >>> 65;
            case 2: return 1 << a;
            case 3: return (int) a * 3L;
            case 4: return a * a % 1000;
            case 5: return (long) (float) a;
            default: return Long.hashCode(a);
        }
    }

    public String narrow(int a) {
        byte b = (byte) a;
        short s = (short) a;
        char c = (char) a;
        b += 200;
        s >>>= 2;
        c--;
        a *= 1.5;
        return b + " " + s + " " + (int) c + " " + a + " " + (a > 0 ? 'x' : 0) + (a > 0 ? 'y' : a) + (char) ('a' + 1) + ('a' + 1);
    }

    public long convert(int op, double x, int scale) {
        x *= new double[] {1, 1e7, 1e30}[scale];
        return switch (op) {
            case 0 -> (int) x;
            case 1 -> (long) x;
            case 2 -> (byte) x;
            case 3 -> (char) x;
            case 4 -> (int) (x * 0 / 0);
            case 5 -> Math.round(x);
            case 6 -> (long) (x % 2 * 100);
            default -> Double.compare(Math.min(x * 0, 0.0), 0.0);
        };
    }

    public int order(int op) {
        int i = 2;
        int[] a = {10, 20, 30, 40};
        switch (op) {
            case 0 -> i = i++ + i++ * ++i;
            case 1 -> i += i += 3;
            case 2 -> a[i] = i = 0;
            case 3 -> a[i++] += a[i--];
            case 4 -> i = -i++ + (int) i--;
            case 5 -> i = i > 1 | i++ > 5 ? i : -i;
            case 6 -> i = i > 1 || i++ > 5 ? i : -i;
            default -> i = i + (i = 7) + i;
        }
        return i * 1000 + a[2];
    }
}
