package requite;

/** The native methods of analysis.c, with the conventions of {@link EngineCalls}. */
final class AnalysisCalls {
    private AnalysisCalls() {}

    /** A value's fields, then the plan. */
    static native long[] plan(long market, String policy, int first, int order, long seed, int draws, Watch watch);

    static native long[] value(long plan, long market, long seed, Watch watch);

    /** Plays the plan if the policy is null. The four arrays have one length. */
    static native long[] simulate(long market, String policy, long plan, long[] scenario, long runs,
            double[] customerRequests, double[] supplierRequests, double[] customerListLengths,
            double[] supplierListLengths, Watch watch);

    static native double exactMatches(long market, String policy, long[] scenario, Watch watch);

    static native long[] betterSide(long market, long[] scenario, Watch watch);

    static native long[] optimum(long market, String policyClass, int first, Watch watch);

    static native long[] bound(
            long market, String kind, int first, double tolerance, long maxRounds, long searchSteps, Watch watch);
}
