package requite;

/**
 * How hard to work on a bound. Start from {@link #DEFAULT}.
 *
 * @param tolerance it ends once the gap is at most this share of the bound, up to 1; 0 means 1e-6
 * @param maxRounds it stops after this many rounds; 0 means 10,000
 * @param searchSteps for "configuration-lp", the demands that one exact search may evaluate before an
 *     approximate one takes over; 0 means 20,000
 */
public record BoundOptions(double tolerance, long maxRounds, long searchSteps) {
    /** Every default. */
    public static final BoundOptions DEFAULT = new BoundOptions(0, 0, 0);

    /** Refuses a negative count. */
    public BoundOptions {
        Checks.notNegative("maxRounds", maxRounds);
        Checks.notNegative("searchSteps", searchSteps);
    }

    /** {@return a copy with this {@link #tolerance()}} */
    public BoundOptions withTolerance(double tolerance) {
        return new BoundOptions(tolerance, maxRounds, searchSteps);
    }

    /** {@return a copy with this {@link #maxRounds()}} */
    public BoundOptions withMaxRounds(long maxRounds) {
        return new BoundOptions(tolerance, maxRounds, searchSteps);
    }

    /** {@return a copy with this {@link #searchSteps()}} */
    public BoundOptions withSearchSteps(long searchSteps) {
        return new BoundOptions(tolerance, maxRounds, searchSteps);
    }

    C.BoundOptions toC() {
        return new C.BoundOptions()
                .setTolerance(tolerance)
                .setMaxRounds(maxRounds)
                .setSearchSteps(searchSteps);
    }
}
