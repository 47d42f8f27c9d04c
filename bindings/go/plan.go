package requite

// #include <requite.h>
import "C"

import "context"

// A Plan is assortments fixed in advance. It never changes.
type Plan struct {
	handle *handle[*C.requite_plan]
}

// An Order is how the first side arrives.
type Order uint8

const (
	// OrderRandom is a fresh random order in each run.
	OrderRandom Order = C.REQUITE_ORDER_RANDOM
	// OrderByID is by rising id.
	OrderByID Order = C.REQUITE_ORDER_BY_ID
)

// PlanOptions is how a plan is made. Zero is the default in every field.
type PlanOptions struct {
	// First is the side that chooses first, in a one-sided plan.
	First Side
	// Order is that in which "static-greedy" serves that side.
	Order Order
	Seed  uint64
	// Draws is how many plans a random method draws to keep the best, up to 1,000.
	Draws uint32
}

// A Guarantee is the share of a class's optimum that a policy is proven to reach on one market. It
// is zero if there is none.
type Guarantee struct {
	Share float64
	Class string
}

func guaranteeOf(share C.double, class *C.char) Guarantee {
	return Guarantee{float64(share), C.GoString(class)}
}

// A Value is what a plan achieves on a market.
type Value struct {
	// Matches is those to expect, and StdError their standard error.
	Matches, StdError float64
	// Exact tells that nothing was sampled, as always under the multinomial logit.
	Exact bool
	// First is the side that chooses first, or [NoSide] if the plan is fully static.
	First     Side
	Guarantee Guarantee
}

func valueOf(value *C.requite_value) Value {
	return Value{
		Matches:   float64(value.matches),
		StdError:  float64(value.std_error),
		Exact:     value.is_exact != 0,
		First:     Side(value.first),
		Guarantee: guaranteeOf(value.guarantee, value.guarantee_class),
	}
}

// Plan makes the plan of a static policy, such as "continuous-greedy".
func (m *Market) Plan(ctx context.Context, policy string, options PlanOptions) (*Plan, Value, error) {
	how := C.requite_plan_options{
		struct_size: C.sizeof_requite_plan_options,
		first:       C.requite_side(options.First),
		order:       C.requite_order(options.Order),
		seed:        C.uint64_t(options.Seed),
		draws:       C.uint32_t(options.Draws),
	}
	var plan *C.requite_plan
	value := C.requite_value{struct_size: C.sizeof_requite_value}
	err := m.watch(ctx, func(call longCall) C.requite_status {
		return C.requite_market_plan(call.market, text(policy), &how, call.watcher, &plan, &value, call.fault)
	})
	return ownPlan(plan), valueOf(&value), err
}

// NewPlan makes a plan of the caller's own. In each pair, the agent of the side first is shown the
// other. With [NoSide] the plan is fully static, and each is shown the other.
func (m *Market) NewPlan(first Side, customers, suppliers []uint64) (*Plan, error) {
	if len(customers) != len(suppliers) {
		return nil, fail(ErrInvalidArgument, "there are %d customers and %d suppliers: "+
			"the two lists must be equally long", len(customers), len(suppliers))
	}
	var plan *C.requite_plan
	err := m.use(func(market *C.requite_market) error {
		var fault C.requite_error
		status := C.requite_plan_new(market, C.requite_side(first), ids(customers), ids(suppliers),
			C.size_t(len(customers)), &plan, &fault)
		return check(status, &fault)
	})
	return ownPlan(plan), err
}

func ownPlan(plan *C.requite_plan) *Plan {
	if plan == nil {
		return nil
	}
	return &Plan{own(plan, func(plan *C.requite_plan) { C.requite_plan_free(plan) })}
}

// Close frees the plan, as [Engine.Close] does an engine.
func (p *Plan) Close() error {
	if p == nil {
		return nil
	}
	return p.handle.close()
}

func (p *Plan) use(call func(*C.requite_plan) error) error {
	if p == nil {
		return ErrClosed
	}
	return p.handle.use(call)
}

// Assortment is whom an agent is shown, by rising id. On the side that only answers, that is nobody.
func (p *Plan) Assortment(agent Agent) ([]uint64, error) {
	var shown []uint64
	var count C.size_t
	err := p.use(func(plan *C.requite_plan) error {
		var fault C.requite_error
		return fill(firstRoom, &fault, func(room int) C.requite_status {
			shown = make([]uint64, room)
			return C.requite_plan_assortment(plan, C.requite_side(agent.Side), C.uint64_t(agent.ID),
				ids(shown), C.size_t(room), &count, &fault)
		})
	})
	if err != nil {
		return nil, err
	}
	return shown[:count], nil
}

// Value is the plan's on a market, which need not be the one that it was made for. The seed is for
// whatever has to be sampled.
func (p *Plan) Value(ctx context.Context, market *Market, seed uint64) (Value, error) {
	value := C.requite_value{struct_size: C.sizeof_requite_value}
	err := p.use(func(plan *C.requite_plan) error {
		return market.watch(ctx, func(call longCall) C.requite_status {
			return C.requite_plan_value(plan, call.market, C.uint64_t(seed), call.watcher, &value, call.fault)
		})
	})
	return valueOf(&value), err
}
