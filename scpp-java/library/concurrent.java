package java.util.concurrent;

public interface Callable<V> { V call(); }

public class TimeoutException extends Exception {
    public TimeoutException() {}
    public TimeoutException(String message) { super(message); }
}
