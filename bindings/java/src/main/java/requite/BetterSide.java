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
    static BetterSide read(Fields in) {
        return new BetterSide(in.side(), in.real(), in.real(), in.real(), in.real(), in.whole());
    }
}
