package requite;

/**
 * What an engine has learned of one side's scale: a number whose logit is x stands for the weight {@code
 * exp(slope * x + intercept)}. The logit of a score is the score itself, after any calibration.
 *
 * @param slope the slope, which starts at 1
 * @param intercept the intercept, which starts at 0
 * @param choices about how many recent choices they rest on; it falls when the ranker seems to have changed
 * @param frozen whether learning is frozen
 */
public record Learned(float slope, float intercept, double choices, boolean frozen) {
    static Learned read(C.Learned in) {
        return new Learned(in.getSlope(), in.getIntercept(), in.getChoices(), in.getIsFrozen() != 0);
    }
}
