package requite;

/**
 * A match that an agent holds.
 *
 * @param partner the other one's id
 * @param madeAt when it was made, which is 0 in a turn-based market
 */
public record Match(long partner, long madeAt) {}
