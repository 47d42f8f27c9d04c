package requite;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;

/**
 * One market's live state. Any number of threads may call one engine at once.
 *
 * <pre>{@code
 * try (Engine engine = new Engine(Config.DEFAULT.withCustomerLimit(10))) {
 *     Offer offer = engine.offer(new Arrival(Agent.customer(7)).candidates(hosts, weights, weightsBack));
 *     Outcome outcome = engine.choose(offer.ticket(), offer.shown(0));
 * }
 * }</pre>
 */
public final class Engine implements AutoCloseable {
    private final Workspace.Pool workspaces = new Workspace.Pool();
    private final Handle handle;

    /** Makes an empty engine with the default options. */
    public Engine(Config config) {
        this(config, Options.DEFAULT);
    }

    /**
     * Makes an empty engine.
     *
     * @throws InvalidWeightException for a bad outside weight
     */
    public Engine(Config config, Options options) {
        this(create(config, options));
    }

    private Engine(long engine) {
        handle = new Handle("engine", engine, EngineCalls::free);
    }

    private static long create(Config config, Options options) {
        NativeLibrary.require();
        return EngineCalls.create(config.toC().bytes(), options.toC().bytes());
    }

    /**
     * Makes an engine with the rules and state of a snapshot from any language, open tickets included.
     *
     * @throws FormatException if the snapshot is damaged, cut off or too new
     */
    public static Engine restore(byte[] snapshot, Options options) {
        try (NativeBytes bytes = new NativeBytes()) {
            bytes.append(ByteBuffer.wrap(snapshot), 0, snapshot.length);
            return restore(bytes, options);
        }
    }

    /** As {@link #restore(byte[], Options)}, for any size. It reads the stream to its end and leaves it open. */
    public static Engine restore(InputStream snapshot, Options options) throws IOException {
        Objects.requireNonNull(options, "options");
        try (NativeBytes bytes = new NativeBytes()) {
            bytes.append(snapshot);
            return restore(bytes, options);
        }
    }

    private static Engine restore(NativeBytes bytes, Options options) {
        return new Engine(EngineCalls.restore(bytes.address(), bytes.length(), options.toC().bytes()));
    }

    /**
     * Serves an agent the assortment that adds the most expected matches. It replaces her open offer.
     *
     * @throws InvalidWeightException for a number that is not on the arrival's scale
     * @throws AgentDoneException if she has had her turn
     */
    public Offer offer(Arrival arrival) {
        return serve(arrival, false, new Offer());
    }

    /** As {@link #offer(Arrival)}, but fills and returns {@code offer}, and does not allocate. */
    public Offer offer(Arrival arrival, Offer offer) {
        return serve(arrival, false, offer);
    }

    /** Gives the list that {@link #offer(Arrival)} would, but records nothing and issues no ticket. */
    public Offer preview(Arrival arrival) {
        return serve(arrival, true, new Offer());
    }

    /** As {@link #preview(Arrival)}, but fills and returns {@code offer}, and does not allocate. */
    public Offer preview(Arrival arrival, Offer offer) {
        return serve(arrival, true, offer);
    }

    private Offer serve(Arrival arrival, boolean preview, Offer offer) {
        Objects.requireNonNull(offer, "offer");
        Workspace workspace = workspaces.take();
        long engine = handle.enter();
        try {
            arrival.serve(engine, preview, workspace, offer);
            return offer;
        } finally {
            handle.leave();
            workspaces.giveBack(workspace);
        }
    }

    /**
     * Opens an offer that was decided elsewhere, such as a preview on another replica. The three arrays
     * are that {@link Offer}'s. You choose the ticket, which must not be 0 or held by someone.
     */
    public void recordOffer(Agent agent, long ticket, long[] shown, float[] weightsBack, float[] probabilities) {
        int count = Objects.requireNonNull(shown, "shown").length;
        Checks.sameLength("weightsBack", weightsBack, "shown", count);
        Checks.sameLength("probabilities", probabilities, "shown", count);
        handle.run(engine -> {
            Workspace workspace = workspaces.take();
            try {
                Candidates lists = workspace.copy(shown, probabilities, weightsBack, count);
                C.Offer offer = new C.Offer()
                        .setTicket(ticket)
                        .setCapacity(count)
                        .setCount(count)
                        .setShown(lists.ids.address)
                        .setProbabilities(lists.weights.address)
                        .setWeightsBack(lists.weightsBack.address);
                OfferCalls.recordOffer(engine, agent.side().ordinal(), agent.id(), offer.bytes());
            } finally {
                workspaces.giveBack(workspace);
            }
        });
    }

    /**
     * Records that the offer's agent picked {@code chosen}. That ends her turn and releases her backlog.
     * Sending the same choice again gives the same outcome.
     *
     * @throws ChoiceException if the ticket is unknown or used, or did not show {@code chosen}
     */
    public Outcome choose(long ticket, long chosen) {
        C.Outcome outcome = new C.Outcome();
        handle.run(engine -> OfferCalls.choose(engine, ticket, chosen, outcome.bytes()));
        return Outcome.read(outcome);
    }

    /**
     * Records that the offer's agent picked nobody. That ends her turn and releases her backlog.
     *
     * @throws ChoiceException if the ticket is unknown or used
     */
    public void decline(long ticket) {
        long engine = handle.enter();
        try {
            OfferCalls.decline(engine, ticket);
        } finally {
            handle.leave();
        }
    }

    /**
     * Records a choice that an agent made outside any offer, say from a search page. {@code weightBack}
     * is the chosen agent's weight for her.
     *
     * @throws AgentDoneException if she has had her turn
     */
    public Outcome request(Agent agent, long chosen, float weightBack) {
        C.Outcome outcome = new C.Outcome();
        handle.run(engine ->
                OfferCalls.request(engine, agent.side().ordinal(), agent.id(), chosen, weightBack, outcome.bytes()));
        return Outcome.read(outcome);
    }

    /** Changes an agent's settings. They last through reopening, until she expires. */
    public void configure(Agent agent, Settings settings) {
        handle.run(engine ->
                EngineCalls.configure(engine, agent.side().ordinal(), agent.id(), settings.toC().bytes()));
    }

    /** Takes back an agent's waiting request, and tells whether she had one. She stays done. */
    public boolean withdraw(Agent agent) {
        return handle.get(engine -> EngineCalls.withdraw(engine, agent.side().ordinal(), agent.id()));
    }

    /** Marks an agent gone, with her offer, request and backlog, and tells whether she was not before. */
    public boolean remove(Agent agent) {
        return handle.get(engine -> EngineCalls.remove(engine, agent.side().ordinal(), agent.id()));
    }

    /** Makes an agent wait again, and tells whether she was done or gone. Her request is withdrawn. */
    public boolean reopen(Agent agent) {
        return handle.get(engine -> EngineCalls.reopen(engine, agent.side().ordinal(), agent.id()));
    }

    /** Moves the clock forward, in any unit. It starts at 0. An earlier time is ignored, a negative one refused. */
    public void setTime(long time) {
        handle.run(engine -> EngineCalls.setTime(engine, Checks.notNegative("time", time)));
    }

    /**
     * Lets go of whatever is from before these times. A time of 0 or less expires nothing.
     *
     * @param offersBefore older open offers are cancelled, and their agents wait again
     * @param requestsBefore older waiting requests are released
     * @param agentsBefore agents who have been idle since before this are forgotten
     * @return how many of each went
     * @throws IllegalArgumentException for a time after the engine's clock
     */
    public Expired expire(long offersBefore, long requestsBefore, long agentsBefore) {
        C.Expiry expiry = new C.Expiry()
                .setOffersBefore(Math.max(offersBefore, 0))
                .setRequestsBefore(Math.max(requestsBefore, 0))
                .setAgentsBefore(Math.max(agentsBefore, 0));
        C.Expired expired = new C.Expired();
        handle.run(engine -> EngineCalls.expire(engine, expiry.bytes(), expired.bytes()));
        return new Expired(expired.getOffers(), expired.getRequests(), expired.getAgents());
    }

    /** Takes the released requests, oldest first. It needs {@link Options#keepReleased}. */
    public List<Released> takeReleased() {
        return handle.get(Released::take);
    }

    /**
     * From now on, a {@linkplain Scale#SCORES score} that an agent of this side gives stands for the weight
     * {@code exp(slope * score + intercept)}. Call it again after a restore.
     */
    public void calibrate(Side side, float slope, float intercept) {
        handle.run(engine -> EngineCalls.calibrate(engine, side.ordinal(), slope, intercept));
    }

    /** Sets native room aside, so that offers, choices and declines within it do not have to. */
    public void reserve(Capacity room) {
        handle.run(engine -> EngineCalls.reserve(engine, room.toC().bytes()));
    }

    /** {@return the rules that the engine was made with} */
    public Config config() {
        C.Config config = new C.Config();
        handle.run(engine -> EngineCalls.config(engine, config.bytes()));
        return Config.read(config);
    }

    /** {@return one agent's state} */
    public AgentInfo agent(Agent agent) {
        C.AgentInfo info = new C.AgentInfo();
        handle.run(engine -> EngineCalls.agent(engine, agent.side().ordinal(), agent.id(), info.bytes()));
        return AgentInfo.read(info);
    }

    /** {@return the requests that wait on an agent, heaviest first} */
    public List<Request> backlog(Agent agent) {
        return handle.get(engine -> Request.backlog(engine, agent));
    }

    /** {@return the counts over the whole engine} It takes no longer in a large one. */
    public Totals totals() {
        C.Totals totals = new C.Totals();
        handle.run(engine -> EngineCalls.totals(engine, totals.bytes()));
        return Totals.read(totals);
    }

    /** {@return the whole state, if it is under 2 GiB} Equal states give equal bytes. */
    public byte[] snapshot() {
        try (NativeBytes bytes = new NativeBytes()) {
            snapshot(bytes);
            return bytes.toArray();
        }
    }

    /** Writes the whole state, of any size, and leaves the stream open. A slow stream holds up no other call. */
    public void writeSnapshot(OutputStream out) throws IOException {
        Objects.requireNonNull(out, "out");
        try (NativeBytes bytes = new NativeBytes()) {
            snapshot(bytes);
            bytes.writeTo(out);
        }
    }

    private void snapshot(NativeBytes bytes) {
        handle.run(engine -> bytes.fill((address, capacity) -> EngineCalls.snapshot(engine, address, capacity)));
    }

    /**
     * Takes the records of the changes so far, oldest first. It needs {@link Options#keepEvents}. Each
     * record goes to one caller, so take and store them under one lock of your own.
     */
    public byte[] takeEvents() {
        // The array comes first, so that a full heap loses no event.
        byte[] room = new byte[Math.toIntExact(totals().eventBytes())];
        try (NativeBytes bytes = new NativeBytes()) {
            bytes.reserve(room.length);
            handle.run(engine -> bytes.fill((address, capacity) -> EngineCalls.takeEvents(engine, address, capacity)));
            return bytes.copyTo(room);
        }
    }

    /**
     * Applies the record at the buffer's position, and moves the position past it. A record that the
     * engine is past does no harm.
     *
     * @throws FormatException with the position left at the record; if it is {@link Status#TRUNCATED} by a
     *     crash, cut the log there
     */
    public AppliedEvent applyEvent(ByteBuffer log) {
        return handle.get(engine -> AppliedEvent.apply(engine, log));
    }

    /** Refuses new calls, waits for those under way, and frees the engine. Closing again does nothing. */
    @Override
    public void close() {
        handle.close();
    }
}
