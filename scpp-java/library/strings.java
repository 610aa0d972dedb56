package java.lang;

import java.io.Serializable;
import java.util.Arrays;
import scpp.Runtime;

public interface CharSequence {
    int length();
    char charAt(int index);
}

// A string without characters is one whose text the model does not know. It can be passed on and joined to others.
public final class String implements CharSequence, Comparable<String>, Serializable {
    char[] chars;
    boolean interned;

    String() {}
    public String(char[] chars) { this.chars = chars.clone(); }
    public String(String other) { chars = other.chars; }

    static String unknown() { return new String(); }
    static String of(char[] chars) {
        String string = new String();
        string.chars = chars;
        return string;
    }

    char[] chars() {
        if (chars == null) Runtime.refuse("a use of a text that the model does not know (such as a message of the JVM)");
        return chars;
    }

    public int length() { return chars().length; }
    public boolean isEmpty() { return length() == 0; }
    public boolean isBlank() { return strip().isEmpty(); }
    public char[] toCharArray() { return chars().clone(); }
    public String toString() { return this; }
    public String intern() { return Runtime.literal(chars); }
    public boolean equals(Object other) { return this == other || other instanceof String s && Arrays.equals(chars(), s.chars()); }
    public boolean equalsIgnoreCase(String other) { return other != null && toLowerCase().equals(other.toLowerCase()); }

    public char charAt(int index) {
        check(index >= 0 && index < length());
        return chars[index];
    }

    static void check(boolean inside) { if (!inside) throw new StringIndexOutOfBoundsException(unknown()); }

    public int hashCode() {
        int hash = 0;
        for (char c : chars()) hash = 31 * hash + c;
        return hash;
    }

    public int compareTo(String other) {
        for (int i = 0; i < length() && i < other.length(); i++) {
            if (chars[i] != other.chars[i]) return chars[i] - other.chars[i];
        }
        return length() - other.length();
    }

    public boolean startsWith(String prefix) { return startsWith(prefix, 0); }
    public boolean endsWith(String suffix) { return startsWith(suffix, length() - suffix.length()); }
    public boolean startsWith(String prefix, int at) {
        if (at < 0 || at > length() - prefix.length()) return false;
        for (int i = 0; i < prefix.length(); i++) if (chars[at + i] != prefix.chars[i]) return false;
        return true;
    }

    public boolean contains(CharSequence part) { return indexOf(part.toString()) >= 0; }
    public int indexOf(char c) { return indexOf(valueOf(c)); }
    public int indexOf(String part) {
        for (int i = 0; i <= length(); i++) if (startsWith(part, i)) return i;
        return -1;
    }

    public String substring(int start) { return substring(start, length()); }
    public String substring(int start, int end) {
        check(0 <= start && start <= end && end <= length());
        if (end - start == length()) return this;
        char[] part = new char[end - start];
        for (int i = start; i < end; i++) part[i - start] = chars[i];
        return of(part);
    }

    public String trim() { return trimmed(false); }
    public String strip() { return trimmed(true); }
    String trimmed(boolean strips) {
        int start = 0, end = length();
        while (start < end && (strips ? Character.isWhitespace(chars[start]) : chars[start] <= ' ')) start++;
        while (start < end && (strips ? Character.isWhitespace(chars[end - 1]) : chars[end - 1] <= ' ')) end--;
        return substring(start, end);
    }

    public String toUpperCase() {
        char[] mapped = toCharArray();
        for (int i = 0; i < mapped.length; i++) mapped[i] = Character.toUpperCase(mapped[i]);
        return of(mapped);
    }

    public String toLowerCase() {
        char[] mapped = toCharArray();
        for (int i = 0; i < mapped.length; i++) mapped[i] = Character.toLowerCase(mapped[i]);
        return of(mapped);
    }

    public String replace(char from, char to) {
        char[] mapped = toCharArray();
        for (int i = 0; i < mapped.length; i++) if (mapped[i] == from) mapped[i] = to;
        return of(mapped);
    }

    public String replace(CharSequence from, CharSequence to) {
        String old = from.toString(), next = to.toString(), result = new String("");
        if (!contains(old)) return this;
        for (int i = 0; i <= length(); ) {
            boolean matches = startsWith(old, i);
            if (matches) result += next;
            if (matches && !old.isEmpty()) i += old.length();
            else if (i++ < length()) result += chars[i - 1];
        }
        return result;
    }

    public String concat(String other) { return Runtime.concat(this, other); }
    public String repeat(int count) {
        if (count < 0) throw new IllegalArgumentException("count is negative: " + count);
        String result = new String("");
        for (int i = 0; i < count; i++) result += this;
        return result;
    }

    public static String join(CharSequence separator, CharSequence... parts) { return join(separator, Arrays.asList(parts)); }
    public static String join(CharSequence separator, Iterable<CharSequence> parts) {
        String between = separator.toString(), result = null;
        for (CharSequence part : parts) result = result == null ? "" + part : result + between + part;
        return result == null ? new String("") : result;
    }

    public String formatted(Object... arguments) { return format(this, arguments); }
    public static String format(String format, Object... arguments) {
        String result = new String("");
        for (int i = 0, next = 0; i < format.length(); i++) {
            if (format.chars[i] != '%') {
                result += format.chars[i];
                continue;
            }
            int start = ++i;
            while (i < format.length() && (format.chars[i] == '.' || Character.isDigit(format.chars[i]))) i++;
            char kind = i < format.length() ? format.chars[i] : '?';
            Object argument = next < arguments.length ? arguments[next] : null;
            boolean fits = kind == 's' || kind == 'd' && (argument instanceof Integer || argument instanceof Long)
                || kind == 'f' && (argument instanceof Double || argument instanceof Float);
            if (i == start && (kind == '%' || kind == 'n')) result += kind == 'n' ? '\n' : '%';
            else if (!fits || next++ >= arguments.length) Runtime.refuse("this format");
            else result += i == start && kind != 'f' ? Runtime.show(argument) : Runtime.show(argument) + unknown();
        }
        return result;
    }

    public static String valueOf(Object value) { return value == null ? "null" : value.toString(); }
    public static String valueOf(char[] chars) { return new String(chars); }
    public static String valueOf(boolean value) { return value ? "true" : "false"; }
    public static String valueOf(char value) { return of(new char[] {value}); }
    public static String valueOf(int value) { return digits(value, 10); }
    public static String valueOf(long value) { return digits(value, 10); }
    public static String valueOf(float value) { return valueOf((double) value); }

    // Known only where the digits are exact and few.
    public static String valueOf(double value) {
        double eighths = Math.abs(value) * 8;
        if (eighths != Math.floor(eighths) || eighths >= 80000) return unknown();
        int fraction = (int) eighths % 8 * 125;
        while (fraction != 0 && fraction % 10 == 0) fraction /= 10;
        return (Runtime.order(value, 0) < 0 ? "-" : "") + (int) eighths / 8 + "." + fraction;
    }

    static String digits(long value, int radix) {
        int length = value < 0 ? 2 : 1;
        for (long rest = value / radix; rest != 0; rest /= radix) length++;
        char[] chars = new char[length];
        chars[0] = '-';
        for (int first = value < 0 ? 1 : 0; length > first; value /= radix) {
            int digit = (int) Math.abs(value % radix);
            chars[--length] = (char) (digit < 10 ? '0' + digit : 'a' + digit - 10);
        }
        return of(chars);
    }
}

public final class StringBuilder implements CharSequence, Serializable {
    String text = new String("");

    public StringBuilder() {}
    public StringBuilder(int capacity) { Runtime.checkSize(capacity); }
    public StringBuilder(String start) { text = text.concat(start); }

    public StringBuilder append(Object value) {
        String tail = Runtime.show(value);
        text += tail;
        return this;
    }
    public StringBuilder append(char[] chars) { return append(new String(chars)); }
    public StringBuilder append($P value) { return append(String.valueOf(value)); }

    public int length() { return text.length(); }
    public boolean isEmpty() { return text.isEmpty(); }
    public char charAt(int index) { return text.charAt(index); }
    public String substring(int start, int end) { return new String(text.substring(start, end)); }
    public String toString() { return new String(text); }
    public void setLength(int length) {
        String.check(length >= 0);
        text = String.of(Runtime.resized(length == 0 ? new char[0] : text.chars(), length));
    }
    public StringBuilder deleteCharAt(int index) {
        text = text.substring(0, index) + text.substring(index + 1);
        return this;
    }
    public StringBuilder insert(int index, String part) {
        text = text.substring(0, index) + part + text.substring(index);
        return this;
    }
}
