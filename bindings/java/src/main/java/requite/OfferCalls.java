package requite;

/** The native methods of offer.c, with the conventions of {@link EngineCalls}. */
final class OfferCalls {
    private OfferCalls() {}

    static native int serve(long engine, boolean preview, long arrival, long offer);

    /** Shadows the list, or only evaluates it if {@code best} is 0. */
    static native int withList(long engine, long arrival, long shown, int count, long offer, long best);

    static native void explain(long engine, long arrival, long candidate, byte[] explanation);

    static native void recordOffer(long engine, int side, long agent, byte[] offer);

    static native void choose(long engine, long ticket, long chosen, byte[] outcome);

    static native void decline(long engine, long ticket);

    static native void request(long engine, int side, long agent, long chosen, float back, int scale, byte[] outcome);

    static native long createOracle(int cpuPath);

    static native void freeOracle(long oracle);

    static native int solve(long oracle, long problem, long assortment);
}
