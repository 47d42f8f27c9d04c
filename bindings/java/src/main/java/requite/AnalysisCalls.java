package requite;

/** The native methods of analysis.c, with the conventions of {@link EngineCalls}. */
final class AnalysisCalls {
    private AnalysisCalls() {}

    /** Gives the plan, and fills in its value. */
    static native long plan(long market, String policy, byte[] options, Watch watch, byte[] value);

    static native void value(long plan, long market, long seed, Watch watch, byte[] value);

    /** Plays the plan if the policy is null. The four arrays have one length. */
    static native void simulate(long market, String policy, long plan, byte[] scenario, long runs,
            double[] customerRequests, double[] supplierRequests, double[] customerListLengths,
            double[] supplierListLengths, Watch watch, byte[] estimate);

    static native double exactMatches(long market, String policy, byte[] scenario, Watch watch);

    static native int betterSide(long market, byte[] scenario, Watch watch, byte[] customers, byte[] suppliers);

    static native long optimum(long market, String policyClass, int first, Watch watch, byte[] optimum);

    static native void bound(long market, String kind, int first, byte[] options, Watch watch, byte[] bound);
}
