package requite;

import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;

/**
 * Assortments fixed in advance. It never changes, outlives its market, and suits any number of threads.
 * Its long calls stop as those of a {@link Market} do.
 */
public final class Plan implements AutoCloseable {
    private final Handle handle;
    private final Value policyValue;

    Plan(long plan, Value policyValue) {
        this.handle = new Handle("plan", plan, MarketCalls::freePlan);
        this.policyValue = policyValue;
    }

    /** {@return a plan of your own, in each pair of which the agent of the first side is shown the other} */
    public static Plan oneSided(Market market, Side first, long[] customers, long[] suppliers) {
        return of(market, first.ordinal(), customers, suppliers);
    }

    /** {@return a plan of your own, in each pair of which both are shown each other} */
    public static Plan fullyStatic(Market market, long[] customers, long[] suppliers) {
        return of(market, C.NO_SIDE, customers, suppliers);
    }

    private static Plan of(Market market, int first, long[] customers, long[] suppliers) {
        Checks.sameLength("suppliers", Objects.requireNonNull(suppliers, "suppliers").length, "customers",
                Objects.requireNonNull(customers, "customers").length);
        return market.handle.get(known -> new Plan(MarketCalls.createPlan(known, first, customers, suppliers), null));
    }

    /** {@return its value and guarantee on the market that it was made for, if {@link Market#plan} made it} */
    public Optional<Value> policyValue() {
        return Optional.ofNullable(policyValue);
    }

    /** {@return whom an agent is shown, by rising id} On the side that only answers, that is nobody. */
    public long[] assortment(Agent agent) {
        return handle.get(plan -> {
            for (long[] shown = new long[16]; ; ) {
                int count = MarketCalls.assortment(plan, agent.side().ordinal(), agent.id(), shown);
                if (count >= 0) {
                    return Arrays.copyOf(shown, count);
                }
                shown = new long[-count];
            }
        });
    }

    /** {@return its exact expected matches on a market} That need not be the one that it was made for. */
    public Value value(Market market) throws InterruptedException {
        // The seed counts only under choice models, which no market made from Java has.
        return on(market, (plan, known, watch) -> {
            C.Value value = new C.Value();
            AnalysisCalls.value(plan, known, 0, watch, value.bytes());
            return Value.read(value);
        });
    }

    /** As {@link Market#simulate}, for this plan. The plan, not the scenario, says who goes first. */
    public Estimate simulate(Market market, Scenario scenario, long runs) throws InterruptedException {
        return on(market, (plan, known, watch) -> new Estimate(known, null, plan, scenario, runs, watch));
    }

    private interface LongCall<T> {
        T call(long plan, long market, Watch watch);
    }

    private <T> T on(Market market, LongCall<T> work) throws InterruptedException {
        return new Watch(handle, market.handle)
                .run(watch -> handle.get(plan -> market.handle.get(known -> work.call(plan, known, watch))));
    }

    /** Stops its long calls, waits for the calls under way, and frees the plan. Closing again does nothing. */
    @Override
    public void close() {
        handle.close();
    }
}
