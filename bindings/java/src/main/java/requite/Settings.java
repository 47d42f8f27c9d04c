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

    C.Settings toC() {
        return new C.Settings()
                .setFlags(Struct.flag(limit != null, C.SET_LIMIT)
                        | Struct.flag(outside != null, C.SET_OUTSIDE)
                        | Struct.flag(forecast != null, C.SET_FORECAST))
                .setLimit(limit == null ? 0 : limit)
                .setOutside(outside == null ? 0 : outside)
                .setForecast(forecast == null ? 0 : forecast);
    }
}
