/** Handlers, finally, resources, and the exceptions of the JVM. */
public class Exceptions {
    static class Jam extends Exception {
        final int code;

        Jam(int code) {
            super("jam " + code);
            this.code = code;
        }
    }

    private String trace = "";
    private int[] none;

    private int risky(int mode) throws Jam {
        for (int i = 0; i < 2; i++) {
            try {
                if (mode == 0) return i;
                if (mode == 1) continue;
                if (mode == 2) throw new Jam(2);
                if (mode == 3) throw new IllegalStateException("three");
                if (mode == 4) throw new Error();
                if (mode == 5) throw new UnsupportedOperationException();
                break;
            } catch (IllegalStateException | UnsupportedOperationException failure) {
                throw new IllegalArgumentException(failure);
            } finally {
                trace += "f" + i++;
                if (mode == 5) return 55;
            }
        }
        return -1;
    }

    public String unwind(int mode) {
        try {
            return risky(mode) + trace;
        } catch (Jam jam) {
            return jam.getMessage() + jam.code + jam + trace;
        } catch (RuntimeException failure) {
            return failure.getMessage() + failure.getCause().getClass().getSimpleName();
        } finally {
            trace = "";
        }
    }

    public String builtIn(int kind) {
        int effects = 0;
        Object text = "text";
        Object[] strings = new String[1];
        Exceptions other = null;
        try {
            switch (kind) {
                case 0 -> none[effects++] = effects++;
                case 1 -> strings[effects++ - 1] = effects++;
                case 2 -> strings[0] = 1;
                case 3 -> effects = (Integer) text;
                case 4 -> other.builtIn(effects++);
                case 5 -> none = new int[-1];
                case 6 -> none[0] += effects++;
                case 7 -> effects = (Integer) strings[0];
                case 8 -> throw null;
                default -> effects = "ab".charAt(2);
            }
            return "fine";
        } catch (RuntimeException failure) {
            return failure.getClass().getName() + effects;
        }
    }

    public String resources(int failing) {
        var log = new StringBuilder();
        class Valve implements AutoCloseable {
            final int bit;

            Valve(int bit) { this.bit = bit; }

            public void close() throws Jam {
                log.append("close").append(bit);
                if ((failing & bit) != 0) throw new Jam(bit);
            }
        }
        try (Valve first = new Valve(1); Valve absent = null; var second = new Valve(2)) {
            if (failing >= 4) throw new Jam(4);
        } catch (Jam jam) {
            log.append("caught").append(jam.code).append(jam.getSuppressed().length);
        }
        return log.toString();
    }
}
