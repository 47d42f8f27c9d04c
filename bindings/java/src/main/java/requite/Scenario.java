package requite;

import java.util.Objects;

/**
 * How a market is played. Start from {@link #DEFAULT}.
 *
 * @param first the side that makes requests, unless the policy or plan picks it
 * @param order the order in which that side arrives
 * @param seed the seed of every draw
 * @param inFlight each choice comes back after this share of the first side, from 0 to 1, has been served
 * @param ignoreOpenOffers as in {@link Config}
 * @param samplingRuns how many runs "better-side" plays from each side before it picks; 0 means 100
 * @param epsilon with {@code delta}, in place of {@code samplingRuns}: enough runs that each side's estimate
 *     is off by at most this share of its optimum, with probability 1 - {@code delta}
 * @param delta both it and {@code epsilon} are above 0 and below 1, or both are 0
 * @param minLength as in {@link Arrival}, for every offer of an adaptive policy
 * @param relevance as in {@link Arrival}, for every offer of an adaptive policy
 */
public record Scenario(Side first, Order order, long seed, double inFlight, boolean ignoreOpenOffers,
        int samplingRuns, double epsilon, double delta, int minLength, float relevance) {
    /** Customers go first, in random order with seed 0, and choose at once. */
    public static final Scenario DEFAULT = new Scenario(Side.CUSTOMER, Order.RANDOM, 0, 0, false, 0, 0, 0, 0, 0);

    /** Refuses a null and a negative count. */
    public Scenario {
        Objects.requireNonNull(first, "first");
        Objects.requireNonNull(order, "order");
        Checks.notNegative("samplingRuns", samplingRuns);
        Checks.notNegative("minLength", minLength);
    }

    C.Scenario toC() {
        return new C.Scenario()
                .setFirst(first.ordinal())
                .setOrder(order.ordinal())
                .setSeed(seed)
                .setInFlight(inFlight)
                .setFlags(Struct.flag(ignoreOpenOffers, C.IGNORE_OPEN_OFFERS))
                .setSamplingRuns(samplingRuns)
                .setEpsilon(epsilon)
                .setDelta(delta)
                .setMinLength(minLength)
                .setRelevance(relevance);
    }

    /** {@return a copy with this {@link #first()}} */
    public Scenario withFirst(Side first) {
        return new Scenario(
                first, order, seed, inFlight, ignoreOpenOffers, samplingRuns, epsilon, delta, minLength, relevance);
    }

    /** {@return a copy with this {@link #order()}} */
    public Scenario withOrder(Order order) {
        return new Scenario(
                first, order, seed, inFlight, ignoreOpenOffers, samplingRuns, epsilon, delta, minLength, relevance);
    }

    /** {@return a copy with this {@link #seed()}} */
    public Scenario withSeed(long seed) {
        return new Scenario(
                first, order, seed, inFlight, ignoreOpenOffers, samplingRuns, epsilon, delta, minLength, relevance);
    }

    /** {@return a copy with this {@link #inFlight()}} */
    public Scenario withInFlight(double inFlight) {
        return new Scenario(
                first, order, seed, inFlight, ignoreOpenOffers, samplingRuns, epsilon, delta, minLength, relevance);
    }

    /** {@return a copy with this {@link #ignoreOpenOffers()}} */
    public Scenario withIgnoreOpenOffers(boolean ignoreOpenOffers) {
        return new Scenario(
                first, order, seed, inFlight, ignoreOpenOffers, samplingRuns, epsilon, delta, minLength, relevance);
    }

    /** {@return a copy with this {@link #samplingRuns()}} */
    public Scenario withSamplingRuns(int samplingRuns) {
        return new Scenario(
                first, order, seed, inFlight, ignoreOpenOffers, samplingRuns, epsilon, delta, minLength, relevance);
    }

    /** {@return a copy with this {@link #epsilon()}} */
    public Scenario withEpsilon(double epsilon) {
        return new Scenario(
                first, order, seed, inFlight, ignoreOpenOffers, samplingRuns, epsilon, delta, minLength, relevance);
    }

    /** {@return a copy with this {@link #delta()}} */
    public Scenario withDelta(double delta) {
        return new Scenario(
                first, order, seed, inFlight, ignoreOpenOffers, samplingRuns, epsilon, delta, minLength, relevance);
    }

    /** {@return a copy with this {@link #minLength()}} */
    public Scenario withMinLength(int minLength) {
        return new Scenario(
                first, order, seed, inFlight, ignoreOpenOffers, samplingRuns, epsilon, delta, minLength, relevance);
    }

    /** {@return a copy with this {@link #relevance()}} */
    public Scenario withRelevance(float relevance) {
        return new Scenario(
                first, order, seed, inFlight, ignoreOpenOffers, samplingRuns, epsilon, delta, minLength, relevance);
    }
}
