package requite;

/** The native methods of lists.c, with the conventions of {@link EngineCalls}. */
final class ListCalls {
    private ListCalls() {}

    static native int requests(
            long engine, boolean own, int side, long agent, long[] ids, float[] weights, long[] madeAt);

    static native int matches(long engine, int side, long agent, long[] ids, long[] madeAt);

    static native int agents(long engine, int side, long from, long[] ids);

    static native int attention(long engine, int side, float[] places);

    static native int takeReleased(long engine, long[] agents, int[] sides, long[] chosen, int[] reasons);
}
