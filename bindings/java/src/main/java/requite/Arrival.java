package requite;

import java.lang.ref.Reference;
import java.util.Objects;

/**
 * An agent to serve, with her candidates. With none she is shown her backlog.
 *
 * <p>Each setter changes this arrival and returns it, so one thread can use it for call after call.
 * It refers to your lists, and reads them only when it is served.
 */
public final class Arrival {
    private static final long[] NO_IDS = {};
    private static final float[] NO_WEIGHTS = {};

    private Side side;
    private long id;
    private Scale scale = Scale.WEIGHTS;
    private int minLength;
    private float relevance;
    // The direct list counts unless it is null.
    private Candidates direct;
    private long[] ids = NO_IDS;
    private float[] weights = NO_WEIGHTS;
    private float[] weightsBack = NO_WEIGHTS;
    private int count;

    /** Makes an arrival with no candidates. */
    public Arrival(Agent agent) {
        agent(agent.side(), agent.id());
    }

    /** Names another agent, and keeps all else. */
    public Arrival agent(Side side, long id) {
        this.side = Objects.requireNonNull(side, "side");
        this.id = id;
        return this;
    }

    /**
     * Sets her candidates, from three arrays of one length. Each call copies them.
     *
     * @param ids ids on the other side; of one listed twice, the entry that adds more counts
     * @param weights how much she likes each candidate
     * @param weightsBack how much each candidate likes her
     * @return this arrival
     */
    public Arrival candidates(long[] ids, float[] weights, float[] weightsBack) {
        int length = Objects.requireNonNull(ids, "ids").length;
        Checks.sameLength("weights", weights, "ids", length);
        Checks.sameLength("weightsBack", weightsBack, "ids", length);
        return candidates(ids, weights, weightsBack, length);
    }

    /** Sets her candidates to the first {@code count} entries of three arrays, which may be longer. */
    public Arrival candidates(long[] ids, float[] weights, float[] weightsBack, int count) {
        Checks.holds("ids", Objects.requireNonNull(ids, "ids").length, count);
        Checks.holds("weights", Objects.requireNonNull(weights, "weights").length, count);
        Checks.holds("weightsBack", Objects.requireNonNull(weightsBack, "weightsBack").length, count);
        this.direct = null;
        this.ids = ids;
        this.weights = weights;
        this.weightsBack = weightsBack;
        this.count = count;
        return this;
    }

    /** Sets her candidates to whatever the list holds when she is served. Nothing is copied. */
    public Arrival candidates(Candidates candidates) {
        direct = Objects.requireNonNull(candidates, "candidates");
        return this;
    }

    /** Says what both lists of numbers stand for. The default is weights. */
    public Arrival scale(Scale scale) {
        this.scale = Objects.requireNonNull(scale, "scale");
        return this;
    }

    /** Sets the fewest entries to show, as far as her limit and her candidates allow. The default is 0. */
    public Arrival minLength(int minLength) {
        this.minLength = Checks.notNegative("minLength", minLength);
        return this;
    }

    /** Sets a request's own worth, from 0 (the default: most matches) to 1 (her favourites who are left). */
    public Arrival relevance(float relevance) {
        this.relevance = relevance;
        return this;
    }

    void serve(long engine, boolean preview, Workspace workspace, Offer offer) {
        Candidates given = direct;
        Candidates list = given != null ? given : workspace.copy(ids, weights, weightsBack, count);
        // The struct is reused, so every field is set on every call.
        C.Arrival arrival = workspace.arrival
                .setSide(side.ordinal())
                .setScale(scale.ordinal())
                .setAgent(id)
                .setCount(list.size())
                .setCandidates(list.ids.address)
                .setWeights(list.weights.address)
                .setWeightsBack(list.weightsBack.address)
                .setMinLength(minLength)
                .setRelevance(relevance);
        try {
            int shown = 0;
            Workspace.Entries room;
            do {
                room = workspace.output(-shown);
                shown = OfferCalls.serve(engine, preview, arrival.address, workspace.offer.address);
            } while (shown < 0);
            offer.read(workspace.offer, room, shown);
        } finally {
            Reference.reachabilityFence(list);
        }
    }
}
