package org.slf4j;

public final class LoggerFactory {
    public static Logger getLogger(Object nameOrClass) { return new Logger(); }
}

// Logs nothing, as with no provider on the class path.
public final class Logger {
    public void error(String format, Object... arguments) {}
    public void warn(String format, Object... arguments) {}
    public void info(String format, Object... arguments) {}
    public void debug(String format, Object... arguments) {}
    public void trace(String format, Object... arguments) {}
    public boolean isInfoEnabled() { return false; }
    public boolean isDebugEnabled() { return false; }
    public boolean isTraceEnabled() { return false; }
}
