package java.lang;

import java.io.Serializable;
import scpp.Runtime;

public abstract class Number implements Serializable {
    public abstract int intValue();
    public abstract long longValue();
    public abstract float floatValue();
    public abstract double doubleValue();
    public short shortValue() { return (short) intValue(); }
    public byte byteValue() { return (byte) intValue(); }
}

public final class Boolean implements Serializable, Comparable<Boolean> {
    final boolean value;

    Boolean(boolean value) { this.value = value; }
    public static Boolean valueOf(boolean value) { return new Boolean(value); }
    public static String toString(boolean value) { return String.valueOf(value); }
    public static int hashCode(boolean value) { return value ? 1231 : 1237; }
    public static int compare(boolean a, boolean b) { return a == b ? 0 : a ? 1 : -1; }
    public String toString() { return String.valueOf(value); }
    public int hashCode() { return hashCode(value); }
    public int compareTo(Boolean other) { return compare(value, other.value); }
    public boolean equals(Object other) { return other instanceof Boolean box && compare(value, box.value) == 0; }
    public boolean booleanValue() { return value; }

    public static final Boolean TRUE = true, FALSE = false;
    public static boolean parseBoolean(String text) { return "true".equalsIgnoreCase(text); }
}

public final class Character implements Serializable, Comparable<Character> {
    final char value;

    Character(char value) { this.value = value; }
    public static Character valueOf(char value) { return new Character(value); }
    public static String toString(char value) { return String.valueOf(value); }
    public static int hashCode(char value) { return value; }
    public static int compare(char a, char b) { return a - b; }
    public String toString() { return String.valueOf(value); }
    public int hashCode() { return hashCode(value); }
    public int compareTo(Character other) { return compare(value, other.value); }
    public boolean equals(Object other) { return other instanceof Character box && compare(value, box.value) == 0; }
    public char charValue() { return value; }

    public static final char MIN_VALUE = 0, MAX_VALUE = 65535;
    public static boolean isDigit(char c) { return ascii(c) >= '0' && c <= '9'; }
    public static boolean isUpperCase(char c) { return ascii(c) >= 'A' && c <= 'Z'; }
    public static boolean isLowerCase(char c) { return ascii(c) >= 'a' && c <= 'z'; }
    public static boolean isLetter(char c) { return isUpperCase(c) || isLowerCase(c); }
    public static boolean isLetterOrDigit(char c) { return isLetter(c) || isDigit(c); }
    public static boolean isWhitespace(char c) { return ascii(c) >= 9 && c <= 13 || c >= 28 && c <= 32; }
    public static char toUpperCase(char c) { return isLowerCase(c) ? (char) (c - 32) : c; }
    public static char toLowerCase(char c) { return isUpperCase(c) ? (char) (c + 32) : c; }
    static char ascii(char c) { if (c > 127) Runtime.refuse("the class of a character beyond ASCII"); return c; }
}

public final class Byte extends Number implements Comparable<Byte> {
    final byte value;

    Byte(byte value) { this.value = value; }
    public static Byte valueOf(byte value) { return new Byte(value); }
    public static String toString(byte value) { return String.valueOf(value); }
    public static int hashCode(byte value) { return value; }
    public static int compare(byte a, byte b) { return a - b; }
    public String toString() { return String.valueOf(value); }
    public int hashCode() { return hashCode(value); }
    public int compareTo(Byte other) { return compare(value, other.value); }
    public boolean equals(Object other) { return other instanceof Byte box && compare(value, box.value) == 0; }
    public int intValue() { return (int) value; }
    public long longValue() { return (long) value; }
    public float floatValue() { return (float) value; }
    public double doubleValue() { return (double) value; }

    public static final byte MIN_VALUE = -128, MAX_VALUE = 127;
    public static int toUnsignedInt(byte value) { return value & 0xff; }
}

public final class Short extends Number implements Comparable<Short> {
    final short value;

    Short(short value) { this.value = value; }
    public static Short valueOf(short value) { return new Short(value); }
    public static String toString(short value) { return String.valueOf(value); }
    public static int hashCode(short value) { return value; }
    public static int compare(short a, short b) { return a - b; }
    public String toString() { return String.valueOf(value); }
    public int hashCode() { return hashCode(value); }
    public int compareTo(Short other) { return compare(value, other.value); }
    public boolean equals(Object other) { return other instanceof Short box && compare(value, box.value) == 0; }
    public int intValue() { return (int) value; }
    public long longValue() { return (long) value; }
    public float floatValue() { return (float) value; }
    public double doubleValue() { return (double) value; }

    public static final short MIN_VALUE = -32768, MAX_VALUE = 32767;
    public static int toUnsignedInt(short value) { return value & 0xffff; }
}

public final class Integer extends Number implements Comparable<Integer> {
    final int value;

    Integer(int value) { this.value = value; }
    public static Integer valueOf(int value) { return new Integer(value); }
    public static String toString(int value) { return String.valueOf(value); }
    public static int hashCode(int value) { return value; }
    public static int compare(int a, int b) { return a < b ? -1 : a == b ? 0 : 1; }
    public String toString() { return String.valueOf(value); }
    public int hashCode() { return hashCode(value); }
    public int compareTo(Integer other) { return compare(value, other.value); }
    public boolean equals(Object other) { return other instanceof Integer box && compare(value, box.value) == 0; }
    public int intValue() { return value; }
    public long longValue() { return (long) value; }
    public float floatValue() { return (float) value; }
    public double doubleValue() { return (double) value; }

    public static final int MIN_VALUE = 0x80000000, MAX_VALUE = 0x7fffffff, SIZE = 32, BYTES = 4;
    public static int parseInt(String text) { return (int) Runtime.parse(text, MIN_VALUE, MAX_VALUE); }
    public static Integer valueOf(String text) { return parseInt(text); }
    public static int signum(int value) { return compare(value, 0); }
    public static int bitCount(int value) { return Long.bitCount(value & 0xffffffffL); }
    public static String toHexString(int value) { return String.digits(value & 0xffffffffL, 16); }
    public static String toBinaryString(int value) { return String.digits(value & 0xffffffffL, 2); }
    public static int max(int a, int b) { return Math.max(a, b); }
    public static int min(int a, int b) { return Math.min(a, b); }
    public static int sum(int a, int b) { return a + b; }
}

public final class Long extends Number implements Comparable<Long> {
    final long value;

    Long(long value) { this.value = value; }
    public static Long valueOf(long value) { return new Long(value); }
    public static String toString(long value) { return String.valueOf(value); }
    public static int hashCode(long value) { return (int) (value ^ value >>> 32); }
    public static int compare(long a, long b) { return a < b ? -1 : a == b ? 0 : 1; }
    public String toString() { return String.valueOf(value); }
    public int hashCode() { return hashCode(value); }
    public int compareTo(Long other) { return compare(value, other.value); }
    public boolean equals(Object other) { return other instanceof Long box && compare(value, box.value) == 0; }
    public int intValue() { return (int) value; }
    public long longValue() { return value; }
    public float floatValue() { return (float) value; }
    public double doubleValue() { return (double) value; }

    public static final long MIN_VALUE = 0x8000000000000000L, MAX_VALUE = 0x7fffffffffffffffL;
    public static long parseLong(String text) { return Runtime.parse(text, MIN_VALUE, MAX_VALUE); }
    public static int signum(long value) { return compare(value, 0); }
    public static int bitCount(long value) { return value == 0 ? 0 : 1 + bitCount(value & value - 1); }
    public static long max(long a, long b) { return Math.max(a, b); }
    public static long min(long a, long b) { return Math.min(a, b); }
    public static long sum(long a, long b) { return a + b; }
}

public final class Float extends Number implements Comparable<Float> {
    final float value;

    Float(float value) { this.value = value; }
    public static Float valueOf(float value) { return new Float(value); }
    public static String toString(float value) { return String.valueOf(value); }
    public static int hashCode(float value) { return Runtime.identityHash(0); }
    public static int compare(float a, float b) { return Runtime.order(a, b); }
    public String toString() { return String.valueOf(value); }
    public int hashCode() { return hashCode(value); }
    public int compareTo(Float other) { return compare(value, other.value); }
    public boolean equals(Object other) { return other instanceof Float box && compare(value, box.value) == 0; }
    public int intValue() { return (int) value; }
    public long longValue() { return (long) value; }
    public float floatValue() { return value; }
    public double doubleValue() { return (double) value; }

    public static final float MAX_VALUE = 3.4028235e38f, MIN_VALUE = 1.4e-45f, NaN = 0f / 0;
    public static final float POSITIVE_INFINITY = 1f / 0, NEGATIVE_INFINITY = -1f / 0;
    public static boolean isNaN(float value) { return value != value; }
    public static boolean isInfinite(float value) { return Math.abs(value) == POSITIVE_INFINITY; }
    public static boolean isFinite(float value) { return Math.abs(value) <= MAX_VALUE; }
    public static float max(float a, float b) { return Math.max(a, b); }
    public static float min(float a, float b) { return Math.min(a, b); }
    public static float sum(float a, float b) { return a + b; }
}

public final class Double extends Number implements Comparable<Double> {
    final double value;

    Double(double value) { this.value = value; }
    public static Double valueOf(double value) { return new Double(value); }
    public static String toString(double value) { return String.valueOf(value); }
    public static int hashCode(double value) { return Runtime.identityHash(0); }
    public static int compare(double a, double b) { return Runtime.order(a, b); }
    public String toString() { return String.valueOf(value); }
    public int hashCode() { return hashCode(value); }
    public int compareTo(Double other) { return compare(value, other.value); }
    public boolean equals(Object other) { return other instanceof Double box && compare(value, box.value) == 0; }
    public int intValue() { return (int) value; }
    public long longValue() { return (long) value; }
    public float floatValue() { return (float) value; }
    public double doubleValue() { return value; }

    public static final double MAX_VALUE = 1.7976931348623157e308, MIN_VALUE = 4.9e-324, NaN = 0f / 0;
    public static final double POSITIVE_INFINITY = 1f / 0, NEGATIVE_INFINITY = -1f / 0;
    public static boolean isNaN(double value) { return value != value; }
    public static boolean isInfinite(double value) { return Math.abs(value) == POSITIVE_INFINITY; }
    public static boolean isFinite(double value) { return Math.abs(value) <= MAX_VALUE; }
    public static double max(double a, double b) { return Math.max(a, b); }
    public static double min(double a, double b) { return Math.min(a, b); }
    public static double sum(double a, double b) { return a + b; }
}
