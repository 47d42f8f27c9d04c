package requite;

import java.util.Optional;

/**
 * The best that any policy of one class achieves. Closing it closes its plan.
 *
 * @param matches the expected matches
 * @param first the side that goes first, if the class is one-sided
 * @param plan a best plan, if the class is static
 */
public record Optimum(double matches, Optional<Side> first, Optional<Plan> plan) implements AutoCloseable {
    static Optimum read(Fields in) {
        return new Optimum(in.real(), in.first(),
                Optional.of(in.whole()).filter(plan -> plan != 0).map(plan -> new Plan(plan, null)));
    }

    @Override
    public void close() {
        plan.ifPresent(Plan::close);
    }
}
