package requite;

import java.util.concurrent.CancellationException;
import java.util.function.Function;

/** Stops a long call once its thread is interrupted, or a handle that it uses is closed. */
final class Watch {
    private final Handle[] handles;

    Watch(Handle... handles) {
        this.handles = handles;
    }

    /** Called from analysis.c, on the thread that made the call. */
    boolean goesOn() {
        return !Thread.currentThread().isInterrupted() && closed() == null;
    }

    <T> T run(Function<Watch, T> call) throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        try {
            return call.apply(this);
        } catch (CancellationException stopped) {
            Handle closed = closed();
            if (closed != null) {
                throw closed.closedError();
            }
            Thread.interrupted();
            throw new InterruptedException(stopped.getMessage());
        }
    }

    private Handle closed() {
        for (Handle handle : handles) {
            if (handle.isClosed()) {
                return handle;
            }
        }
        return null;
    }
}
