package requite;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Enums cross to C by their ordinals, so each must agree with requite.h. */
class HeaderTest {
    private final Map<String, Integer> defined = new HashMap<>();

    HeaderTest() throws IOException {
        String header = "";
        for (String part : new String[] {"common", "engine", "model", "analysis"}) {
            header += Files.readString(Path.of(System.getProperty("include"), "requite", part + ".h"));
        }
        Pattern.compile("#define REQUITE_(\\w+) (\\d+)")
                .matcher(header)
                .results()
                .forEach(found -> defined.put(found.group(1), Integer.valueOf(found.group(2))));
    }

    private void agree(String prefix, int start, Enum<?>[] constants) {
        for (Enum<?> constant : constants) {
            assertEquals(defined.get(prefix + constant), start + constant.ordinal(), prefix + constant);
        }
    }

    @Test
    void enumsHaveTheHeadersNumbers() {
        agree("", 0, Status.values());
        agree("", 0, Side.values());
        agree("", 0, Scale.values());
        agree("CPU_", 0, CpuPath.values());
        agree("ORDER_", 0, Order.values());
        agree("", 1, Outcome.Kind.values());
        agree("STATE_", 1, AgentInfo.State.values());
        agree("EMPTY_", 1, Offer.EmptyReason.values());
        agree("RELEASED_", 1, Released.Reason.values());
        agree("BOUND_", 1, Bound.Status.values());
    }

    @Test
    void theJarHasTheLibrarysVersion() {
        assertEquals(System.getProperty("release"), Requite.version());
        assertEquals(defined.get("ABI_VERSION"), Requite.abiVersion());
    }
}
