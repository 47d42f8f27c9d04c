package requite;

/** The native methods of offer.c, with the conventions of {@link EngineCalls}. */
final class OfferCalls {
    private OfferCalls() {}

    static native int serve(long engine, boolean preview, long arrival, long offer);

    static native void recordOffer(long engine, int side, long agent, byte[] offer);

    static native void choose(long engine, long ticket, long chosen, byte[] outcome);

    static native void decline(long engine, long ticket);

    static native void request(long engine, int side, long agent, long chosen, float weightBack, byte[] outcome);

    static native long createOracle(int cpuPath);

    static native void freeOracle(long oracle);

    static native int solve(long oracle, long problem, long assortment);
}
