package requite;

/** What the numbers that come with candidates stand for. */
public enum Scale {
    /** Multinomial-logit odds against picking nobody: finite and at least 0. */
    WEIGHTS,
    /** Natural logarithms of weights: any finite number, or minus infinity for a weight of 0. */
    LOGITS,
    /** Chances, from 0 to 1, of being picked when shown alone. */
    PROBABILITIES,
    /** A ranker's own scores. They need {@link Config#learn}, or {@link Engine#calibrate} for both sides. */
    SCORES
}
