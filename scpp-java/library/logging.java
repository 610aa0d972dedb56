package java.util.logging;

public enum Level { SEVERE, WARNING, INFO, CONFIG, FINE, FINER, FINEST }

// Logs nothing.
public final class Logger {
    public static Logger getLogger(String name) { return new Logger(); }
    public void log(Level level, String message, Object... arguments) {}
    public void severe(String message) {}
    public void warning(String message) {}
    public void info(String message) {}
    public void fine(String message) {}
    public void finer(String message) {}
    public void finest(String message) {}
}
