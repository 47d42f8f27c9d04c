package requite;

import java.util.Optional;

/**
 * A number of expected matches that no policy of a class exceeds.
 *
 * @param matches the bound
 * @param gap the most by which more work could lower it
 * @param status why the work ended; the bound is valid in every case
 * @param first the side that goes first, if the class is one-sided
 * @param policyClass the name of the widest class that it bounds
 */
public record Bound(double matches, double gap, Status status, Optional<Side> first, String policyClass) {
    /** Why the work on a bound ended. */
    public enum Status {
        /** The gap is within the tolerance. */
        CONVERGED,
        /** The thread was interrupted, the market was closed, or the rounds ran out. */
        STOPPED,
        /** The method can do no better. */
        STALLED
    }

    static Bound read(C.Bound in) {
        return new Bound(in.getMatches(), in.getGap(), Status.values()[in.getStatus() - 1], Side.ifAny(in.getFirst()),
                LibraryCalls.text(in.getClassName()));
    }
}
