package scpp;

import java.util.Collection;
import java.util.Map;

// What lowered code calls, and the intrinsics.
final class Runtime {
    static native void refuse(String what);
    static native void halt();
    static native long clock();
    static native Class<?> classOf(Object object);
    static native long truncate(double number);
    static native long quotient(long a, long b);
    static native long rest(long a, long b);
    static native double fabs(double a);
    static native double floor(double a);
    static native double ceil(double a);
    static native double rint(double a);
    static native double sqrt(double a);
    static native <T> T[] resized(T[] array, int length);
    static native $P[] resized($P[] array, int length);

    static void failNull() { throw new NullPointerException(String.unknown()); }
    static void checkGeneric(boolean fits) { if (!fits) refuse("a generic value that is not of its declared type"); }
    static void failCast() { throw new ClassCastException(String.unknown()); }
    static void failIndex() { throw new ArrayIndexOutOfBoundsException(String.unknown()); }
    static void failStore() { throw new ArrayStoreException(String.unknown()); }
    static void checkSize(int length) { if (length < 0) throw new NegativeArraySizeException(String.unknown()); }
    static void checkCopy(int fromLength, int start, int toLength, int at, int count) {
        if (start < 0 || at < 0 || count < 0 || count > fromLength - start || count > toLength - at) failIndex();
    }

    static Throwable vague(Throwable exception) {
        exception.message = String.unknown();
        return exception;
    }

    static int divide(int a, int b) { return (int) divide((long) a, b); }
    static int remainder(int a, int b) { return (int) remainder((long) a, b); }
    static long divide(long a, long b) { return b == -1 ? -a : quotient(a, divisor(b)); }
    static long remainder(long a, long b) { return b == -1 ? 0 : rest(a, divisor(b)); }
    static long divisor(long b) {
        if (b == 0) throw new ArithmeticException("/ by zero");
        return b;
    }

    static int toInt(double a) { return (int) Math.max(Integer.MIN_VALUE, Math.min(Integer.MAX_VALUE, toLong(a))); }
    static long toLong(double a) {
        return a != a ? 0 : a >= Long.MAX_VALUE ? Long.MAX_VALUE : a <= Long.MIN_VALUE ? Long.MIN_VALUE : truncate(a);
    }

    // The total order of floats: -0 is less than 0, and NaN is the greatest.
    static int order(double a, double b) {
        if (a != a || b != b) return Boolean.compare(a != a, b != b);
        return a < b ? -1 : a > b ? 1 : a == 0 ? Boolean.compare(1 / a > 0, 1 / b > 0) : 0;
    }

    static long parse(String text, long least, long most) {
        boolean negative = text != null && text.startsWith("-");
        int start = negative || text != null && text.startsWith("+") ? 1 : 0;
        boolean valid = text != null && text.length() > start;
        long limit = negative ? least : -most, value = 0;
        for (int i = start; valid && i < text.length(); i++) {
            int digit = text.charAt(i) - '0';
            valid = Character.isDigit(text.charAt(i)) && value >= (limit + digit) / 10;
            value = value * 10 - digit;
        }
        if (!valid) throw new NumberFormatException(String.unknown());
        return negative ? value : -value;
    }

    static String literal(char[] chars) {
        String string = String.of(chars);
        string.interned = true;
        return string;
    }

    static String show(Object value) {
        String text = value == null ? null : value.toString();
        return text == null ? "null" : text;
    }

    static String concat(String a, String b) {
        if (b.chars == null || a.chars == null) return String.unknown();
        char[] chars = resized(a.chars, a.chars.length + b.chars.length);
        for (int i = 0; i < b.chars.length; i++) chars[a.chars.length + i] = b.chars[i];
        return String.of(chars);
    }

    // `==` on references.
    static boolean identical(Object a, Object b) {
        if (a == b || a == null || b == null) return a == b;
        if (a instanceof Class<?> left && b instanceof Class<?> right) return left.number == right.number;
        if (a instanceof String left && b instanceof String right && left.equals(right)) {
            if (!left.interned || !right.interned) refuse("`==` on equal strings that are not both literals");
            return true;
        }
        if (a instanceof Container && b instanceof Container && ((Container) a).isShared() && ((Container) b).isShared()) {
            refuse("`==` on containers that Java may share");
        }
        return cached(a) != a && a.equals(b);
    }

    // A fresh copy of a box of which Java keeps just one, and anything else as it is.
    static <T> T cached(T value) {
        if (value instanceof Integer box) return box.value == (byte) box.value ? (T) new Integer(box.value) : value;
        if (value instanceof Boolean box) return (T) new Boolean(box.value);
        if (value instanceof Character box) return box.value < 128 ? (T) new Character(box.value) : value;
        if (value instanceof Long box) return box.value == (byte) box.value ? (T) new Long(box.value) : value;
        if (value instanceof Short box) return box.value == (byte) box.value ? (T) new Short(box.value) : value;
        return value instanceof Byte box ? (T) new Byte(box.value) : value;
    }

    // While a hash table hashes a key, a hash that differs from run to run is noted, and `standIn` is used for it.
    static boolean hashing, hashedByIdentity;

    static int identityHash(int standIn) {
        if (!hashing) refuse("a hash code that is not known");
        hashedByIdentity = true;
        return standIn;
    }

    static void close(AutoCloseable resource, Throwable failure) {
        try {
            if (resource != null) resource.close();
        } catch (Throwable second) {
            if (failure == null) throw second;
            failure.addSuppressed(second);
        }
    }

    // A `for` is done with its iterator.
    static void release(Object iterator) { if (iterator instanceof Cursor<?> cursor) cursor.release(); }

    static Object filled(Collection<Object> container, Object[] items) {
        for (Object item : items) container.add(item);
        return container;
    }

    static Object filled(Map<Object, Object> map, Object[] pairs) {
        for (Object pair : pairs) map.put(((Pair<?, ?>) pair).key, ((Pair<?, ?>) pair).value);
        return map;
    }
}
