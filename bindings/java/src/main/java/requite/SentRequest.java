package requite;

/**
 * A waiting request that an agent has made.
 *
 * @param to the id of the one on whom it waits
 * @param weightBack that one's weight for her
 * @param madeAt when it was made
 */
public record SentRequest(long to, float weightBack, long madeAt) {}
