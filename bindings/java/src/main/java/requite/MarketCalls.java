package requite;

/** The native methods of market.c, with the conventions of {@link EngineCalls}. */
final class MarketCalls {
    static final int NO_SIDE = 2;

    static final int PAPER = 0;
    static final int SENSITIVITY = 1;
    static final int CROWDED = 2;

    private MarketCalls() {}

    static native long create(int customerCount, int supplierCount, long[] customers, long[] suppliers,
            float[] customerWeights, float[] supplierWeights);

    static native long generate(int tastes, int customers, int suppliers, int models, double crowding, long seed);

    static native void free(long market);

    static native void configureSide(long market, int side, long[] settings);

    static native void configure(long market, int side, long agent, long[] settings);

    static native long[] describe(long market);

    static native int rowLength(long market, int side, long agent);

    static native long[] row(
            long market, int side, long agent, long[] candidates, float[] weights, float[] weightsBack);

    static native long createPlan(long market, int first, long[] customers, long[] suppliers);

    static native void freePlan(long plan);

    static native int assortment(long plan, int side, long agent, long[] shown);
}
