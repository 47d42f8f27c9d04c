package client;

import requite.Agent;
import requite.Capacity;
import requite.Config;
import requite.Engine;
import requite.RequiteException;

/** Asks for tens of gigabytes, and then goes on with the same engine. */
final class ReserveTooMuch {
    private ReserveTooMuch() {}

    public static void main(String[] arguments) {
        try (Engine engine = new Engine(Config.DEFAULT)) {
            try {
                engine.reserve(Capacity.NONE.withCustomers(500_000_000));
            } catch (RequiteException refused) {
                System.out.println(refused.status() + " " + engine.request(Agent.customer(1), 2, 1).kind());
            }
        }
    }
}
