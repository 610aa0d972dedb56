package java.util.concurrent.locks;

public interface Lock {
    void lock();
    boolean tryLock();
    void unlock();
}

// There is one thread, so a lock is always to be had.
public final class ReentrantLock implements Lock {
    int holds;

    public ReentrantLock() {}
    public ReentrantLock(boolean fair) {}
    public void lock() { holds++; }
    public boolean tryLock() { lock(); return true; }
    public boolean isLocked() { return holds > 0; }
    public boolean isHeldByCurrentThread() { return holds > 0; }
    public void unlock() {
        if (holds == 0) throw new IllegalMonitorStateException();
        holds--;
    }
}
