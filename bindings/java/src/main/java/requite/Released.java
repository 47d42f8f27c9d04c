package requite;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * A request that will never be accepted.
 *
 * @param agent who made it; in a turn-based market, she is done until she is reopened
 * @param chosen the id of the one whom she had chosen
 * @param reason why it was released
 */
public record Released(Agent agent, long chosen, Reason reason) {
    private static final int BATCH = 64;

    /** Why a request was released. */
    public enum Reason {
        /** The requested agent chose someone else or nobody, or rejected the request. */
        TURNED_DOWN,
        /** The requested agent was removed. */
        REMOVED,
        /** The request expired. */
        EXPIRED,
        /** The requested agent's last seat filled. */
        FILLED,
        /** In an ongoing market, its maker's last seat filled, or she was removed or withdrew all her requests. */
        WITHDRAWN
    }

    static List<Released> take(long engine) {
        List<Released> taken = new ArrayList<>();
        long[] agents = new long[BATCH];
        int[] sides = new int[BATCH];
        long[] chosen = new long[BATCH];
        int[] reasons = new int[BATCH];
        for (int count = BATCH; count == BATCH; ) {
            count = ListCalls.takeReleased(engine, agents, sides, chosen, reasons);
            for (int at = 0; at < count; at++) {
                Agent agent = new Agent(Side.of(sides[at]), agents[at]);
                taken.add(new Released(agent, chosen[at], Reason.values()[reasons[at] - 1]));
            }
        }
        return Collections.unmodifiableList(taken);
    }
}
