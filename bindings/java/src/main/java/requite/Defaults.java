package requite;

/**
 * What holds for every agent of one side who has no {@link Settings} of her own.
 *
 * @param limit the most that she is shown, or {@link Requite#NO_LIMIT}
 * @param outside her weight for picking nobody
 * @param seats how many matches she can hold, or {@link Requite#UNLIMITED}
 */
public record Defaults(int limit, float outside, int seats) {
    static Defaults read(C.Settings in) {
        return new Defaults(Struct.count(in.getLimit()), in.getOutside(), Struct.count(in.getSeats()));
    }
}
