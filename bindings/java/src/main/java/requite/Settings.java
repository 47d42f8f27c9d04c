package requite;

/** Changes to an agent in an {@link Engine} or a {@link Market}. It is immutable: start from {@link #UNCHANGED}. */
public final class Settings {
    /** Changes nothing. */
    public static final Settings UNCHANGED = new Settings(null, null, null);

    // Null leaves a setting as it is.
    private final Integer limit;
    private final Float outside;
    private final Float forecast;

    private Settings(Integer limit, Float outside, Float forecast) {
        this.limit = limit;
        this.outside = outside;
        this.forecast = forecast;
    }

    /** {@return a copy that also sets the most that she is shown, or {@link Requite#NO_LIMIT}} */
    public Settings withLimit(int limit) {
        return new Settings(Checks.notNegative("limit", limit), outside, forecast);
    }

    /** {@return a copy that also sets her weight for picking nobody} */
    public Settings withOutside(float outside) {
        return new Settings(limit, outside, forecast);
    }

    /** {@return a copy that also sets the load that she is still expected to get} Rewards count it as there. */
    public Settings withForecast(float forecast) {
        return new Settings(limit, outside, forecast);
    }

    /** For each setting, whether it is set and its value. */
    long[] pack() {
        return new long[] {
            limit == null ? 0 : 1, limit == null ? 0 : limit,
            outside == null ? 0 : 1, outside == null ? 0 : Fields.bits(outside),
            forecast == null ? 0 : 1, forecast == null ? 0 : Fields.bits(forecast)
        };
    }
}
