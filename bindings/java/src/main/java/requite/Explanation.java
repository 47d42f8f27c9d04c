package requite;

import java.util.OptionalInt;

/**
 * One candidate, as an offer sees her.
 *
 * @param verdict why she is or is not shown
 * @param place her index in the list, if she is shown
 * @param weight the served agent's weight for her, after any scale and learning
 * @param weightBack her weight for the served agent, or -1 if she is from the backlog
 * @param load the load that she counts as having: her backlog, her forecast, and what the call added
 * @param reward the expected matches that picking her would add, whatever her value and the relevance
 * @param probability the chance that she is picked; 0 if she is not shown
 */
public record Explanation(Verdict verdict, OptionalInt place, float weight, float weightBack, double load,
        float reward, float probability) {
    /** What decided whether someone is shown. */
    public enum Verdict {
        /** She is in the best list. */
        SHOWN,
        /** She is shown because she is pinned. */
        PINNED,
        /** She is neither a candidate nor in the backlog, or the served side only answers requests. */
        NOT_A_CANDIDATE,
        /** She is excluded. */
        EXCLUDED,
        /** She was on an earlier page. */
        ON_EARLIER_PAGE,
        /** She is done, full or gone. */
        CLOSED,
        /** The served agent has a waiting request to her, or holds a seat with her. */
        ALREADY_ASKED,
        /** The served agent's weight for her is 0. */
        ZERO_WEIGHT,
        /** A request to her would add nothing. */
        NO_REWARD,
        /** She would draw picks away from entries that are worth more, and so lower the list's worth. */
        LOWERS_THE_LIST,
        /** The list has as many of her group as it may, and they add more. */
        GROUP_FULL,
        /** The list is at its limit, and the others add more. */
        OUTRANKED
    }

    static Explanation read(C.Explanation in) {
        OptionalInt place = in.getPlace() < 0 ? OptionalInt.empty() : OptionalInt.of((int) in.getPlace());
        return new Explanation(Verdict.values()[in.getVerdict() - 1], place, in.getWeight(), in.getWeightBack(),
                in.getLoad(), in.getReward(), in.getProbability());
    }
}
