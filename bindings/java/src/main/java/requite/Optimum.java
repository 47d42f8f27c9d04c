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
    static Optimum read(C.Optimum in, long plan) {
        return new Optimum(in.getMatches(), Side.ifAny(in.getFirst()),
                plan == 0 ? Optional.empty() : Optional.of(new Plan(plan, null)));
    }

    @Override
    public void close() {
        plan.ifPresent(Plan::close);
    }
}
