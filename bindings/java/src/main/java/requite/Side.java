package requite;

import java.util.Optional;

/** One of a market's two sides. */
public enum Side {
    /** Guests, clients, passengers. */
    CUSTOMER,
    /** Hosts, freelancers, drivers. */
    SUPPLIER;

    /** {@return the other side} */
    public Side other() {
        return this == CUSTOMER ? SUPPLIER : CUSTOMER;
    }

    static Side of(int code) {
        return code == C.CUSTOMER ? CUSTOMER : SUPPLIER;
    }

    static Optional<Side> ifAny(int code) {
        return code == C.NO_SIDE ? Optional.empty() : Optional.of(of(code));
    }
}
