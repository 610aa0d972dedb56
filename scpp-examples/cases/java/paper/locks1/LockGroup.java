// The paper's first case study: whatever N is, the user sees only unlocked, locked and failed.

class PlainLock {
    private boolean locked;

    boolean lock() {
        boolean wasUnlocked = !locked;
        locked = true;
        return wasUnlocked;
    }

    void unlock() { locked = false; }
}

class FragileLock {
    private boolean locked, broken;

    /** Has no body here, so it becomes a stub. */
    static native boolean hardwareFails();

    boolean lock() {
        check();
        boolean wasUnlocked = !locked;
        locked = true;
        return wasUnlocked;
    }

    void unlock() {
        check();
        locked = false;
    }

    private void check() {
        if (!broken) broken = hardwareFails();
        if (broken) throw new RuntimeException("the lock is broken");
    }
}

public class LockGroup {
    private static final int N = 1;

    private final PlainLock[] plain = new PlainLock[N];
    private final FragileLock[] fragile = new FragileLock[N];

    public LockGroup() {
        for (int i = 0; i < N; ++i) {
            plain[i] = new PlainLock();
            fragile[i] = new FragileLock();
        }
    }

    public boolean lock() {
        boolean wasUnlocked = true;
        for (int i = 0; i < N; ++i) {
            if (!plain[i].lock()) wasUnlocked = false;
            if (!fragile[i].lock()) wasUnlocked = false;
        }
        return wasUnlocked;
    }

    public void unlock() {
        for (int i = 0; i < N; ++i) {
            plain[i].unlock();
            fragile[i].unlock();
        }
    }
}
