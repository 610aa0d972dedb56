/** Labelled jumps and every form of switch. */
public class Control {
    static final int TWO = 1 + 1;
    static final String STOP = "st" + "op";

    public String loops(int limit) {
        var trace = new StringBuilder();
        outer:
        for (int i = 0, j = 9; i < 4; i++, j--) {
            int k = 0;
            do {
                if (++k == limit) continue outer;
                if (i + k == limit + 2) break outer;
                if (k == 2) continue;
                trace.append(i).append(j);
            } while (k < 3);
            block: {
                if (i == 1) break block;
                trace.append('.');
            }
        }
        rows:
        for (int[] row : new int[][] {{1, 2}, {3, 4}}) {
            for (long cell : row) {
                if (cell == limit) continue rows;
                trace.append(cell);
            }
        }
        return trace.toString();
    }

    public int fall(int key) {
        final int four = 4;
        int sum = 0;
        switch (key) {
            case 0:
                int shared = 5;
                sum += shared;
            default:
                sum += 10;
            case TWO:
                shared = 100;
                sum += shared;
                break;
            case 3, four:
                sum = -1;
        }
        return sum;
    }

    public int word(String text) {
        return switch (text) {
            case "go", "Aa" -> 1;
            case STOP -> {
                for (int i = 0; ; i++) if (i * i > 10) yield i;
            }
            default -> throw new IllegalArgumentException(text);
        };
    }

    public int nested(int n) {
        int total = 0;
        while (true) {
            total += switch (n) {
                case 0: yield 1;
                case 1:
                case 2:
                    try {
                        yield switch ((char) ('a' + n)) { case 'b' -> 20; default -> 300; };
                    } finally {
                        n--;
                    }
                default: n = 2; yield 4000;
            };
            if (n == 0) return total;
        }
    }
}
