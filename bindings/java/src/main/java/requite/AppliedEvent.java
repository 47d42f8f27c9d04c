package requite;

import java.nio.ByteBuffer;

/**
 * What {@link Engine#applyEvent} did with a record.
 *
 * @param length the record's size in bytes
 * @param sequence its sequence number
 * @param fresh whether it was applied; if not, the engine was past it already
 */
public record AppliedEvent(int length, long sequence, boolean fresh) {
    static AppliedEvent apply(long engine, ByteBuffer log) {
        int start = log.position();
        int remaining = log.remaining();
        C.AppliedEvent in = new C.AppliedEvent();
        try (NativeBytes window = new NativeBytes()) {
            // Copying the whole rest of the log for each record would take quadratic time.
            for (int copied = 0; ; ) {
                int more = Math.min(Math.max(copied, 1024), remaining - copied);
                window.append(log, start + copied, more);
                copied += more;
                if (EngineCalls.applyEvent(engine, window.address(), copied, copied < remaining, in.bytes())) {
                    AppliedEvent applied =
                            new AppliedEvent(Struct.count(in.getLength()), in.getSequence(), in.getFresh() != 0);
                    log.position(start + applied.length);
                    return applied;
                }
            }
        }
    }
}
