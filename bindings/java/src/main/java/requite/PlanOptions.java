package requite;

import java.util.Objects;

/**
 * How a plan is made. Start from {@link #DEFAULT}.
 *
 * @param first the side that chooses first, in a one-sided plan
 * @param order the order in which "static-greedy" serves that side
 * @param seed the seed of every draw
 * @param draws how many plans a random method draws to keep the best, up to 1,000; 0 leaves it to the policy
 */
public record PlanOptions(Side first, Order order, long seed, int draws) {
    /** Customers first, in random order with seed 0. */
    public static final PlanOptions DEFAULT = new PlanOptions(Side.CUSTOMER, Order.RANDOM, 0, 0);

    /** Refuses a null and a negative count. */
    public PlanOptions {
        Objects.requireNonNull(first, "first");
        Objects.requireNonNull(order, "order");
        Checks.notNegative("draws", draws);
    }

    /** {@return a copy with this {@link #first()}} */
    public PlanOptions withFirst(Side first) {
        return new PlanOptions(first, order, seed, draws);
    }

    /** {@return a copy with this {@link #order()}} */
    public PlanOptions withOrder(Order order) {
        return new PlanOptions(first, order, seed, draws);
    }

    /** {@return a copy with this {@link #seed()}} */
    public PlanOptions withSeed(long seed) {
        return new PlanOptions(first, order, seed, draws);
    }

    /** {@return a copy with this {@link #draws()}} */
    public PlanOptions withDraws(int draws) {
        return new PlanOptions(first, order, seed, draws);
    }

    C.PlanOptions toC() {
        return new C.PlanOptions()
                .setFirst(first.ordinal())
                .setOrder(order.ordinal())
                .setSeed(seed)
                .setDraws(draws);
    }
}
