package requite;

/** The native methods of offer.c, with the conventions of {@link EngineCalls}. */
final class OfferCalls {
    // Places in a summary, which is a column of longs.
    static final int VALUE = 0;
    static final int TICKET = 1;
    static final int EMPTY_REASON = 2;
    static final int SUMMARY_LENGTH = 3;

    private OfferCalls() {}

    static native int serve(long engine, boolean preview, int side, long agent, int scale, int minLength,
            float relevance, int count, long candidates, long weights, long weightsBack, int capacity, long shown,
            long probabilities, long rewards, long shownWeightsBack, long summary);

    static native void recordOffer(long engine, int side, long agent, long ticket, int count, long shown,
            long weightsBack, long probabilities);

    static native long[] choose(long engine, long ticket, long chosen);

    static native void decline(long engine, long ticket);

    static native long[] request(long engine, int side, long agent, long chosen, float weightBack);

    static native long createOracle(int cpuPath);

    static native void freeOracle(long oracle);

    static native int solve(long oracle, int count, long weights, long rewards, float outside, int limit,
            int minLength, int capacity, long positions, long summary);
}
