package requite;

/**
 * How many of each {@link Engine#expire} let go.
 *
 * @param offers open offers
 * @param requests waiting requests
 * @param agents idle agents
 */
public record Expired(long offers, long requests, long agents) {}
