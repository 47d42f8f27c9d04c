package requite;

import java.util.OptionalLong;

/**
 * What an engine knows of one agent.
 *
 * @param state where she is in her turn
 * @param known whether she is stored; one who is not reads as waiting, with her side's defaults
 * @param limit the most that she is shown, or {@link Requite#NO_LIMIT}
 * @param outside her weight for picking nobody
 * @param forecast the load that she is still expected to get
 * @param shownIn how many open offers show her
 * @param load the sum of her weights for the best {@code limit} requests in her backlog
 * @param backlogLength how many requests wait on her
 * @param ticket her open offer
 * @param requested the id of the one on whom her request waits; of several, the lowest
 * @param matched likewise for her matches, unless a request of hers waits too
 * @param activeAt when she was last served, shown, chosen or changed
 * @param seats how many matches she can hold, or {@link Requite#UNLIMITED}
 * @param matchCount how many she holds
 * @param requestCount how many of her own requests wait
 * @param keenness the learned factor on her weights for requests: 1 at first, lower while she does not answer
 * @param learnedForecast the load that the engine has learned to expect for her, on top of {@code forecast}
 */
public record AgentInfo(State state, boolean known, int limit, float outside, float forecast, int shownIn,
        double load, int backlogLength, OptionalLong ticket, OptionalLong requested, OptionalLong matched,
        long activeAt, int seats, int matchCount, int requestCount, float keenness, float learnedForecast) {
    /** Where an agent is in her turn. */
    public enum State {
        /** She can be served and shown. */
        WAITING,
        /** She has an open offer, and can still be shown. */
        OFFERED,
        /** She has made her choice. */
        DONE,
        /** She was removed. */
        GONE,
        /** She has no free seat, in an ongoing market. */
        FULL
    }

    /** Describes an agent of a turn-based market that does not learn. */
    public AgentInfo(State state, boolean known, int limit, float outside, float forecast, int shownIn, double load,
            int backlogLength, OptionalLong ticket, OptionalLong requested, OptionalLong matched, long activeAt) {
        this(state, known, limit, outside, forecast, shownIn, load, backlogLength, ticket, requested, matched,
                activeAt, 1, count(matched), count(requested), 1, 0);
    }

    private static int count(OptionalLong id) {
        return id != null && id.isPresent() ? 1 : 0;
    }

    static AgentInfo read(C.AgentInfo in) {
        int flags = in.getFlags();
        return new AgentInfo(State.values()[in.getState() - 1], (flags & C.IS_KNOWN) != 0, Struct.count(in.getLimit()),
                in.getOutside(), in.getForecast(), Struct.count(in.getShownIn()), in.getLoad(),
                Struct.count(in.getBacklogLength()), optional(in.getTicket() != 0, in.getTicket()),
                optional((flags & C.HAS_REQUESTED) != 0, in.getPartner()),
                optional((flags & C.HAS_MATCHED) != 0, in.getPartner()), in.getActiveAt(),
                Struct.count(in.getSeats()), Struct.count(in.getMatchCount()), Struct.count(in.getRequestCount()),
                in.getKeenness(), in.getLearnedForecast());
    }

    private static OptionalLong optional(boolean present, long value) {
        return present ? OptionalLong.of(value) : OptionalLong.empty();
    }
}
