package requite;

import java.util.List;
import java.util.stream.IntStream;

/**
 * A request that waits in an agent's backlog.
 *
 * @param from the id of the one who made it
 * @param weight the requested agent's weight for her
 * @param madeAt when it was made
 */
public record Request(long from, float weight, long madeAt) {
    static List<Request> backlog(long engine, Agent agent) {
        for (int capacity = 32; ; ) {
            long[] ids = new long[capacity];
            float[] weights = new float[capacity];
            long[] times = new long[capacity];
            int count = EngineCalls.backlog(engine, agent.side().ordinal(), agent.id(), ids, weights, times);
            if (count >= 0) {
                return IntStream.range(0, count).mapToObj(at -> new Request(ids[at], weights[at], times[at])).toList();
            }
            capacity = Workspace.roundedUp(-count);
        }
    }
}
