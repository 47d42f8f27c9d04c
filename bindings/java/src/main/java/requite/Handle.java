package requite;

import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.concurrent.locks.StampedLock;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;

/** Owns a native pointer, and frees it once, never while a call is using it. */
final class Handle {
    private static final Cleaner CLEANER = Cleaner.create();

    // Calls share the read lock. Unlike the reentrant locks, this one keeps nothing per thread.
    private final StampedLock calls = new StampedLock();
    private final String name;
    private final long pointer;
    private final Cleaner.Cleanable freeOnce;
    private volatile boolean closed;

    Handle(String name, long pointer, LongConsumer free) {
        this.name = name;
        this.pointer = pointer;
        freeOnce = CLEANER.register(this, () -> free.accept(pointer));
    }

    /** The pointer, which stays valid until {@link #leave}. */
    long enter() {
        // Looking first keeps a stream of late calls from starving close.
        if (!closed && calls.tryReadLock() != 0) {
            if (!closed) {
                return pointer;
            }
            leave();
        }
        throw closedError();
    }

    void leave() {
        calls.tryUnlockRead();
        // Or the cleaner could free the pointer in the middle of its owner's last call.
        Reference.reachabilityFence(this);
    }

    <T> T get(LongFunction<T> call) {
        long entered = enter();
        try {
            return call.apply(entered);
        } finally {
            leave();
        }
    }

    void run(LongConsumer call) {
        long entered = enter();
        try {
            call.accept(entered);
        } finally {
            leave();
        }
    }

    boolean isClosed() {
        return closed;
    }

    IllegalStateException closedError() {
        return new IllegalStateException("the " + name + " is closed");
    }

    /** Refuses new calls, waits for those under way, and frees the pointer. */
    void close() {
        closed = true;
        long stamp = calls.writeLock();
        try {
            freeOnce.clean();
        } finally {
            calls.unlockWrite(stamp);
        }
    }
}
