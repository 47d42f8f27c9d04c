package requite;

/**
 * How many of each {@link Engine#expire} let go.
 *
 * @param offers open offers
 * @param requests waiting requests
 * @param agents idle agents
 * @param matches matches that were held
 */
public record Expired(long offers, long requests, long agents, long matches) {
    /** Makes the counts of a turn-based market. */
    public Expired(long offers, long requests, long agents) {
        this(offers, requests, agents, 0);
    }
}
