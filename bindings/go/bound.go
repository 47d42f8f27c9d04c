package requite

// #include <requite.h>
import "C"

import "context"

// An Optimum is the best that any policy of one class achieves.
type Optimum struct {
	// Matches is those to expect.
	Matches float64
	// First is the side that goes first, or [NoSide] if the class is not one-sided.
	First Side
}

// Optimum finds that of a class, such as "fully-adaptive". In a one-sided class first goes first,
// and [NoSide] gives the better side. The plan is a best one if the class is static, and else nil.
//
// It gives [ErrTooLarge], at once, if it would take more than about a minute or 512 MiB.
func (m *Market) Optimum(ctx context.Context, class string, first Side) (*Plan, Optimum, error) {
	var plan *C.requite_plan
	optimum := C.requite_optimum{struct_size: C.sizeof_requite_optimum}
	err := m.watch(ctx, func(call longCall) C.requite_status {
		return C.requite_market_optimum(call.market, text(class), C.requite_side(first), call.watcher,
			&optimum, &plan, call.fault)
	})
	return ownPlan(plan), Optimum{float64(optimum.matches), Side(optimum.first)}, err
}

// BoundOptions is how hard to work on a bound.
type BoundOptions struct {
	// Tolerance ends the work once the gap is at most this share of the bound; 0 means 1e-6.
	Tolerance float64
	// MaxRounds is the most rounds; 0 means 10,000.
	MaxRounds uint64
	// SearchSteps is, for "configuration-lp", the demands that one exact search for a backlog may
	// evaluate before an approximate one takes over; 0 means 20,000.
	SearchSteps uint64
}

// A BoundStatus is why the work on a bound ended. The bound is valid in every case.
type BoundStatus uint8

const (
	// BoundConverged: the gap is within the tolerance.
	BoundConverged BoundStatus = C.REQUITE_BOUND_CONVERGED
	// BoundStopped: the context ended, or the rounds ran out.
	BoundStopped BoundStatus = C.REQUITE_BOUND_STOPPED
	// BoundStalled: an oracle is approximate, or rounding errors are in the way.
	BoundStalled BoundStatus = C.REQUITE_BOUND_STALLED
)

// String is the status in a word.
func (status BoundStatus) String() string { return name(status, "", "converged", "stopped", "stalled") }

// A Bound is a number of expected matches that no policy of a class exceeds.
type Bound struct {
	// Gap is the most by which more work could lower Matches.
	Matches, Gap float64
	Status       BoundStatus
	// Class is the widest that it bounds.
	Class string
	// First is the side that goes first, or [NoSide] if the class is not one-sided.
	First Side
	// IsOptimum tells that it is the class's exact optimum, which [Market.BestBound] may find.
	IsOptimum bool
}

func boundOf(bound *C.requite_bound) Bound {
	return Bound{
		Matches:   float64(bound.matches),
		Gap:       float64(bound.gap),
		Status:    BoundStatus(bound.status),
		Class:     C.GoString(bound.class_name),
		First:     Side(bound.first),
		IsOptimum: bound.is_optimum != 0,
	}
}

// Bound finds one of the given kind, such as "concave". A one-sided bound holds when first goes
// first, or with [NoSide] for either side.
//
// If the context ends midway, the call succeeds with the bound so far. A kind that needs the LP
// solver gives [ErrMissingFeature] if the library was built without it.
func (m *Market) Bound(ctx context.Context, kind string, first Side, options BoundOptions) (Bound, error) {
	how := C.requite_bound_options{
		struct_size:  C.sizeof_requite_bound_options,
		tolerance:    C.double(options.Tolerance),
		max_rounds:   C.uint64_t(options.MaxRounds),
		search_steps: C.uint64_t(options.SearchSteps),
	}
	bound := C.requite_bound{struct_size: C.sizeof_requite_bound}
	err := m.watch(ctx, func(call longCall) C.requite_status {
		return C.requite_market_bound(call.market, text(kind), C.requite_side(first), &how, call.watcher,
			&bound, call.fault)
	})
	return boundOf(&bound), err
}

// An Effort is how much work is done. It is counted in steps, so a result is the same on every run.
type Effort uint8

const (
	// EffortQuick is about a second for a bound on half a million pairs.
	EffortQuick Effort = C.REQUITE_EFFORT_QUICK
	// EffortThorough is up to ten times as much, and every exact optimum that is not refused.
	EffortThorough Effort = C.REQUITE_EFFORT_THOROUGH
)

// BestBound finds the tightest bound on a class, such as "one-sided-adaptive", that the effort
// affords. It works at any size and needs no LP solver. Otherwise it is as [Market.Bound].
func (m *Market) BestBound(ctx context.Context, class string, first Side, effort Effort) (Bound, error) {
	bound := C.requite_bound{struct_size: C.sizeof_requite_bound}
	err := m.watch(ctx, func(call longCall) C.requite_status {
		return C.requite_market_best_bound(call.market, text(class), C.requite_side(first),
			C.requite_effort(effort), call.watcher, &bound, call.fault)
	})
	return boundOf(&bound), err
}
