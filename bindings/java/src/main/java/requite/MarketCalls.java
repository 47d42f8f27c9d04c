package requite;

/** The native methods of market.c, with the conventions of {@link EngineCalls}. */
final class MarketCalls {
    private MarketCalls() {}

    static native long create(int customerCount, int supplierCount, long[] customers, long[] suppliers,
            float[] customerWeights, float[] supplierWeights);

    static native long generate(byte[] generator);

    static native void free(long market);

    static native void configureSide(long market, int side, byte[] settings);

    static native void configure(long market, int side, long agent, byte[] settings);

    static native void setPicks(long market, int side, int picks, float[] attention);

    static native void setValues(long market, long[] customers, long[] suppliers, float[] values);

    static native void describe(long market, byte[] info);

    static native int rowLength(long market, int side, long agent);

    static native void row(
            long market, int side, long agent, long[] candidates, float[] weights, float[] weightsBack, byte[] row);

    static native long createPlan(long market, int first, long[] customers, long[] suppliers);

    static native void freePlan(long plan);

    static native int assortment(long plan, int side, long agent, long[] shown);
}
