package java.io;

import scpp.Runtime;

public interface Serializable {}
public interface Closeable extends AutoCloseable {}

// Prints nothing, but asks its arguments for their text.
public final class PrintStream {
    public void println() {}
    public void println(Object value) { Runtime.show(value); }
    public void print(Object value) { Runtime.show(value); }
    public void flush() {}
    public PrintStream format(String format, Object... arguments) { return printf(format, arguments); }
    public PrintStream printf(String format, Object... arguments) { String.format(format, arguments); return this; }
}

public class IOException extends Exception {
    public IOException() {}
    public IOException(String message) { super(message); }
    public IOException(String message, Throwable cause) { super(message, cause); }
    public IOException(Throwable cause) { super(cause); }
}
