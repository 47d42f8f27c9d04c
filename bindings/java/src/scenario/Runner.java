import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import requite.InvalidArgumentException;
import requite.InvalidWeightException;
import requite.RequiteException;
import requite.Status;

/** Plays tests/data/scenario.txt, whose opening comment says how. */
final class Runner {
    private final EngineSteps engine = new EngineSteps();
    private final MarketSteps market = new MarketSteps();
    private final List<String> lines;
    private boolean allMet = true;

    private Runner(List<String> lines) {
        this.lines = lines;
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        List<String> lines = Files.readAllLines(Path.of(arguments[0]));
        Runner runner = new Runner(lines);
        runner.play(0, true);
        Files.write(Path.of(arguments[1]), runner.engine.snapshot);
        int lastRestore =
                IntStream.range(0, lines.size()).filter(at -> lines.get(at).startsWith("restore ")).max().orElseThrow();
        for (String file : Arrays.copyOfRange(arguments, 2, arguments.length)) {
            runner.engine.snapshot = Files.readAllBytes(Path.of(file));
            runner.play(lastRestore, false);
        }
        System.exit(runner.allMet ? 0 : 1);
    }

    private void play(int start, boolean prints) throws InterruptedException {
        for (int index = start; index < lines.size(); index++) {
            String line = lines.get(index);
            if (line.isBlank() || line.startsWith("#")) {
                continue;
            }
            String[] halves = line.split(" = ");
            List<Object> result = call(new Step(halves[0]));
            if (prints) {
                String fields = result.stream().map(Runner::text).collect(Collectors.joining(" "));
                System.out.println(index + 1 + " " + fields);
            }
            String[] expected = halves[1].split(" +");
            if (expected.length != result.size()
                    || !IntStream.range(0, expected.length).allMatch(at -> meets(result.get(at), expected[at]))) {
                System.err.println("line " + (index + 1) + " gave " + result + ": " + line);
                allMet = false;
            }
        }
    }

    private List<Object> call(Step step) throws InterruptedException {
        try {
            if (!engine.play(step)) {
                market.play(step);
            }
            return step.result;
        } catch (InvalidArgumentException refused) {
            return error(Status.INVALID_ARGUMENT, refused.position());
        } catch (InvalidWeightException refused) {
            return error(refused.status(), refused.position());
        } catch (RequiteException refused) {
            return error(refused.status(), OptionalInt.empty());
        }
    }

    private static List<Object> error(Status status, OptionalInt position) {
        return List.of("error", status.ordinal(), position.isPresent() ? position.getAsInt() : "-");
    }

    private static String text(Object field) {
        return field instanceof Double real ? "%016x".formatted(Double.doubleToRawLongBits(real)) : field.toString();
    }

    private static boolean meets(Object field, String expected) {
        if (field instanceof Double real && !expected.equals("-")) {
            double wanted = Double.parseDouble(expected);
            return real.equals(wanted) || Math.abs(real - wanted) <= 1e-5 * Math.max(1, Math.abs(wanted));
        }
        return field.toString().equals(expected);
    }
}
