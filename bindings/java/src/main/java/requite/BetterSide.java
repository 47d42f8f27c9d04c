package requite;

/**
 * Greedy's simulated matches from each side.
 *
 * @param first the side with more
 * @param customerMatches the mean with customers first
 * @param customerStdError its standard error
 * @param supplierMatches the mean with suppliers first
 * @param supplierStdError its standard error
 * @param runs the runs from each side
 */
public record BetterSide(Side first, double customerMatches, double customerStdError, double supplierMatches,
        double supplierStdError, long runs) {
    static BetterSide find(long market, Scenario scenario, Watch watch) {
        C.Estimate customers = new C.Estimate();
        C.Estimate suppliers = new C.Estimate();
        int first = AnalysisCalls.betterSide(
                market, scenario.toC().bytes(), watch, customers.bytes(), suppliers.bytes());
        return new BetterSide(Side.of(first), customers.getMatches(), customers.getStdError(), suppliers.getMatches(),
                suppliers.getStdError(), customers.getRuns());
    }
}
