package requite;

import java.util.Optional;

/**
 * What a plan achieves on a market.
 *
 * @param matches the expected matches
 * @param stdError their standard error, or 0 if they are exact
 * @param exact whether nothing was sampled, as always under the multinomial logit
 * @param first the side that chooses first, unless the plan is fully static
 * @param guarantee the share of an optimum that the policy is proven to reach on this market, or 0
 * @param guaranteeClass the name of that optimum's class
 */
public record Value(double matches, double stdError, boolean exact, Optional<Side> first, double guarantee,
        Optional<String> guaranteeClass) {
    static Value read(C.Value in) {
        return new Value(in.getMatches(), in.getStdError(), in.getIsExact() != 0, Side.ifAny(in.getFirst()),
                in.getGuarantee(), Optional.ofNullable(LibraryCalls.text(in.getGuaranteeClass())));
    }
}
