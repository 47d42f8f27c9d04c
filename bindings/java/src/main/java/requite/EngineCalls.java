package requite;

/**
 * The native methods of engine.c. A {@code byte[]} holds the bytes of a {@link Struct}. A call that is
 * given room returns a count, or minus the room that it needs.
 */
final class EngineCalls {
    private EngineCalls() {}

    static native long create(byte[] config, byte[] options);

    static native long restore(long bytes, long length, byte[] options);

    static native void free(long engine);

    static native void config(long engine, byte[] config);

    static native void calibrate(long engine, int side, float slope, float intercept);

    static native void reserve(long engine, byte[] capacity);

    static native void agent(long engine, int side, long agent, byte[] info);

    static native void counters(long engine, byte[] counters);

    static native void totals(long engine, byte[] totals);

    static native void configure(long engine, int side, long agent, byte[] settings);

    static native void setDefaults(long engine, int side, byte[] settings);

    static native void defaults(long engine, int side, byte[] settings);

    static native void setAttention(long engine, int side, float[] places);

    static native boolean withdraw(long engine, int side, long agent);

    static native boolean remove(long engine, int side, long agent);

    static native boolean reopen(long engine, int side, long agent);

    static native void setTime(long engine, long time);

    static native void expire(long engine, byte[] expiry, byte[] expired);

    static native long takeEvents(long engine, long bytes, long capacity);

    /** False if the record is longer than {@code length} and more bytes follow. */
    static native boolean applyEvent(long engine, long bytes, int length, boolean moreFollow, byte[] applied);
}
