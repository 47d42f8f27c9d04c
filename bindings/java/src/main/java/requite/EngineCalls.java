package requite;

/**
 * The native methods of engine.c. A {@code long[]} holds a record's {@link Fields}. A call that is
 * given room returns a count, or minus the room that it needs.
 */
final class EngineCalls {
    private EngineCalls() {}

    static native long create(int first, boolean twoWay, boolean ignoreOpenOffers, int customerLimit,
            int supplierLimit, float customerOutside, float supplierOutside, boolean keepEvents,
            boolean keepReleased, int cpuPath, int ticketSeries);

    static native long restore(
            long bytes, long length, boolean keepEvents, boolean keepReleased, int cpuPath, int ticketSeries);

    static native void free(long engine);

    static native long[] config(long engine);

    static native void calibrate(long engine, int side, float slope, float intercept);

    static native void reserve(long engine, long customers, long suppliers, long openOffers, long offerLength,
            long requests, long candidates, long threads, long eventBytes);

    static native long[] agent(long engine, int side, long agent);

    static native int backlog(long engine, int side, long agent, long[] ids, float[] weights, long[] madeAt);

    static native long[] totals(long engine);

    static native void configure(long engine, int side, long agent, long[] settings);

    static native boolean withdraw(long engine, int side, long agent);

    static native boolean remove(long engine, int side, long agent);

    static native boolean reopen(long engine, int side, long agent);

    static native void setTime(long engine, long time);

    static native long[] expire(long engine, long offersBefore, long requestsBefore, long agentsBefore);

    static native int takeReleased(long engine, long[] agents, int[] sides, long[] chosen, int[] reasons);

    static native long snapshot(long engine, long bytes, long capacity);

    static native long takeEvents(long engine, long bytes, long capacity);

    /** Null if the record is longer than {@code length} and more bytes follow. */
    static native long[] applyEvent(long engine, long bytes, int length, boolean moreFollow);
}
