package requite;

import java.util.Arrays;
import java.util.Optional;

/** Expected matches, estimated from simulated runs, and what each agent saw in them. */
public final class Estimate {
    private final double matches;
    private final double stdError;
    private final double value;
    private final double valueStdError;
    private final long runs;
    private final Optional<Side> first;
    // By side, then by id.
    private final int[] sizes;
    private final double[][] requests;
    private final double[][] listLengths;

    /** Plays the policy, or the plan if the policy is null. */
    Estimate(long market, String policy, long plan, Scenario scenario, long runs, Watch watch) {
        MarketInfo info = MarketInfo.read(market);
        sizes = new int[] {info.customers(), info.suppliers()};
        int room = Math.max(info.customers(), info.suppliers());
        requests = new double[2][room];
        listLengths = new double[2][room];
        C.Estimate in = new C.Estimate();
        AnalysisCalls.simulate(market, policy, plan, scenario.toC().bytes(), Checks.notNegative("runs", runs),
                requests[0], requests[1], listLengths[0], listLengths[1], watch, in.bytes());
        this.matches = in.getMatches();
        this.stdError = in.getStdError();
        this.value = in.getValue();
        this.valueStdError = in.getValueStdError();
        this.runs = in.getRuns();
        this.first = Side.ifAny(in.getFirst());
    }

    /** {@return the mean matches over the runs} */
    public double matches() {
        return matches;
    }

    /** {@return the standard error of that mean} It is NaN after one run. */
    public double stdError() {
        return stdError;
    }

    /** {@return the mean worth of a run's matches, by {@link Market#setValues}} */
    public double value() {
        return value;
    }

    /** {@return the standard error of that mean} */
    public double valueStdError() {
        return valueStdError;
    }

    /** {@return the number of runs} */
    public long runs() {
        return runs;
    }

    /** {@return the side that went first in every run, if one did} */
    public Optional<Side> first() {
        return first;
    }

    /** {@return the mean number of requests that each agent of a side got, by id} */
    public double[] requests(Side side) {
        return Arrays.copyOf(requests[side.ordinal()], sizes[side.ordinal()]);
    }

    /** {@return the mean number of entries that each agent of a side was shown, by id} */
    public double[] listLengths(Side side) {
        return Arrays.copyOf(listLengths[side.ordinal()], sizes[side.ordinal()]);
    }

    @Override
    public String toString() {
        return "Estimate[matches=" + matches + ", stdError=" + stdError + ", runs=" + runs + "]";
    }
}
