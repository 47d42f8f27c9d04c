package requite;

/** The native methods of ongoing.c, with the conventions of {@link EngineCalls}. */
final class OngoingCalls {
    private OngoingCalls() {}

    static native void accept(long engine, int side, long agent, long maker, byte[] outcome);

    static native boolean reject(long engine, int side, long agent, long maker);

    static native boolean withdrawRequest(long engine, int side, long agent, long target);

    static native boolean unmatch(long engine, int side, long agent, long other);
}
