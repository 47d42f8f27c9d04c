package requite;

/** The native methods of snapshot.c, with the conventions of {@link EngineCalls}. */
final class SnapshotCalls {
    private SnapshotCalls() {}

    static native long open(long engine, long[] sizeAndSequence);

    static native int read(long reader, byte[] bytes, int offset, int length);

    static native void free(long reader);
}
