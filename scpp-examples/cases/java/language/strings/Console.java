/** Strings, their identity, and boxes. */
public class Console {
    private final StringBuilder line = new StringBuilder();

    public String type(String text) {
        line.append(text.trim().toUpperCase());
        if (line.length() > 2) line.deleteCharAt(0);
        return line.toString();
    }

    public String inspect() {
        String text = line.toString(), absent = null;
        return String.format("%s:%d%%", text, text.hashCode()) + text.indexOf('B') + text.compareTo("AB") + absent
            + text.endsWith("A") + 1 + 2 + (1 + 2) + 'c' + 1.5 + 2f + "\t\101\u0042" + text.substring(1);
    }

    public String block() {
        return """
            one "1"
              two \
            three
            """;
    }

    public int number(String text) { return Integer.parseInt(text); }

    public String boxes(int n) {
        Integer a = n, b = n, same = a;
        Long wide = (long) n;
        Object literal = "x" + "y";
        Character letter = 'a';
        letter++;
        same++;
        return "" + (a == b) + a.equals(b) + wide.equals(a) + (a == n) + (literal == "xy") + same + a + letter;
    }
}
