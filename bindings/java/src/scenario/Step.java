import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import requite.Agent;
import requite.Outcome;
import requite.Picks;
import requite.Requite;
import requite.Scale;
import requite.Side;

/** One line's arguments, read in order, and the fields of its result. */
final class Step {
    private static final int NO_SIDE = 2;
    private static final long UNLIMITED = 0xffffffffL;

    final String name;
    final List<Object> result = new ArrayList<>(List.of("ok"));
    private final Iterator<String> words;

    Step(String call) {
        words = List.of(call.split(" +")).iterator();
        name = words.next();
    }

    String word() {
        return words.next();
    }

    Optional<String> optional() {
        return Optional.of(word()).filter(word -> !word.equals("-"));
    }

    long whole() {
        return Long.parseUnsignedLong(word());
    }

    int count() {
        return Integer.parseInt(word());
    }

    boolean flag() {
        return count() == 1;
    }

    float real() {
        return Float.parseFloat(word());
    }

    Side side() {
        return Side.values()[count()];
    }

    Scale scale() {
        return Scale.values()[count()];
    }

    Picks picks() {
        return Picks.values()[count()];
    }

    int seats() {
        return seats(word());
    }

    static int seats(String word) {
        return Long.parseLong(word) == UNLIMITED ? Requite.UNLIMITED : Integer.parseInt(word);
    }

    static long seatsField(int seats) {
        return seats == Requite.UNLIMITED ? UNLIMITED : seats;
    }

    Optional<Side> first() {
        return Optional.of(count()).filter(code -> code != NO_SIDE).map(code -> Side.values()[code]);
    }

    Agent agent() {
        return new Agent(side(), whole());
    }

    long[] wholes() {
        return Arrays.stream(items()).mapToLong(Long::parseUnsignedLong).toArray();
    }

    float[] reals() {
        String[] items = items();
        float[] reals = new float[items.length];
        for (int index = 0; index < items.length; index++) {
            reals[index] = Float.parseFloat(items[index]);
        }
        return reals;
    }

    private String[] items() {
        return optional().map(list -> list.split(",")).orElse(new String[0]);
    }

    /** Adds fields to the result: reals as doubles, and all else as it is to be printed. */
    void put(Object... fields) {
        for (Object field : fields) {
            if (field instanceof Float real) {
                result.add(real.doubleValue());
            } else if (field instanceof Long whole) {
                result.add(Long.toUnsignedString(whole));
            } else if (field instanceof Boolean flag) {
                result.add(flag ? 1 : 0);
            } else if (field instanceof Side || field instanceof Picks) {
                result.add(((Enum<?>) field).ordinal());
            } else if (field instanceof Enum<?> numberedFromOne) {
                result.add(numberedFromOne.ordinal() + 1);
            } else if (field instanceof Agent agent) {
                put(agent.side(), agent.id());
            } else if (field instanceof Outcome outcome) {
                put(outcome.kind(), outcome.agent(), outcome.chosen());
            } else if (field instanceof float[] reals) {
                for (float real : reals) {
                    put(real);
                }
            } else if (field instanceof OptionalInt index) {
                result.add(index.isPresent() ? index.getAsInt() : "-");
            } else if (field instanceof OptionalLong id) {
                result.add(id.isPresent() ? Long.toUnsignedString(id.getAsLong()) : "-");
            } else if (field instanceof Optional<?> first) {
                put(first.isPresent() ? first.get() : NO_SIDE);
            } else {
                result.add(field);
            }
        }
    }
}
