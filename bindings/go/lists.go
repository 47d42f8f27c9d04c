package requite

/*
#include <requite.h>

static requite_status read_requests(requite_engine *engine, bool own, requite_side side,
		uint64_t agent, size_t *count, uint64_t *ids, float *weights, uint64_t *made_at,
		requite_error *error) {
	requite_backlog list = {.struct_size = sizeof list, .capacity = *count, .ids = ids,
		.weights = weights, .made_at = made_at};
	requite_status status = own ? requite_engine_requests(engine, side, agent, &list, error)
	                            : requite_engine_backlog(engine, side, agent, &list, error);
	*count = list.count;
	return status;
}

static requite_status read_matches(requite_engine *engine, requite_side side, uint64_t agent,
		size_t *count, uint64_t *ids, uint64_t *made_at, requite_error *error) {
	requite_matches list = {.struct_size = sizeof list, .capacity = *count, .ids = ids,
		.made_at = made_at};
	requite_status status = requite_engine_matches(engine, side, agent, &list, error);
	*count = list.count;
	return status;
}
*/
import "C"

// A Request is one that waits.
type Request struct {
	// ID is its maker's in a backlog. Among an agent's own requests, it is whom it waits on.
	ID uint64
	// Weight is the requested agent's weight for its maker.
	Weight float32
	MadeAt uint64
}

// Backlog reads all requests that wait on an agent, heaviest first.
func (e *Engine) Backlog(agent Agent) ([]Request, error) { return e.requests(agent, false) }

// Requests reads the waiting requests that an agent has made, by rising id.
func (e *Engine) Requests(agent Agent) ([]Request, error) { return e.requests(agent, true) }

func (e *Engine) requests(agent Agent, own C.bool) ([]Request, error) {
	var others, times []uint64
	var weights []float32
	var count C.size_t
	err := e.use(func(engine *C.requite_engine) error {
		var fault C.requite_error
		return fill(firstRoom, &fault, func(room int) C.requite_status {
			others, times, weights = make([]uint64, room), make([]uint64, room), make([]float32, room)
			count = C.size_t(room)
			return C.read_requests(engine, own, C.requite_side(agent.Side), C.uint64_t(agent.ID), &count,
				ids(others), floats(weights), ids(times), &fault)
		})
	})
	if err != nil {
		return nil, err
	}
	requests := make([]Request, count)
	for i := range requests {
		requests[i] = Request{others[i], weights[i], times[i]}
	}
	return requests, nil
}

// A Match is one that an agent holds.
type Match struct {
	// ID is the partner's.
	ID uint64
	// MadeAt is 0 in a turn-based market.
	MadeAt uint64
}

// Matches reads the matches that an agent holds, by rising id.
func (e *Engine) Matches(agent Agent) ([]Match, error) {
	var partners, times []uint64
	var count C.size_t
	err := e.use(func(engine *C.requite_engine) error {
		var fault C.requite_error
		return fill(firstRoom, &fault, func(room int) C.requite_status {
			partners, times, count = make([]uint64, room), make([]uint64, room), C.size_t(room)
			return C.read_matches(engine, C.requite_side(agent.Side), C.uint64_t(agent.ID), &count,
				ids(partners), ids(times), &fault)
		})
	})
	if err != nil {
		return nil, err
	}
	matches := make([]Match, count)
	for i := range matches {
		matches[i] = Match{partners[i], times[i]}
	}
	return matches, nil
}

// Agents reads the lowest ids, from the given one on, of the stored agents of one side.
//
// Fewer than most means that there are no more; otherwise go on from one past the last. Each call
// visits the whole side while other calls go on, so take large batches.
func (e *Engine) Agents(side Side, from uint64, most int) ([]uint64, error) {
	if most < 0 {
		return nil, fail(ErrInvalidArgument, "the most agents to list is %d", most)
	}
	// The room grows with what is there, so that a huge limit costs nothing.
	for room := min(most, 1<<16); ; room = min(most, 8*room) {
		batch := make([]uint64, room)
		var count C.size_t
		err := e.use(func(engine *C.requite_engine) error {
			var fault C.requite_error
			status := C.requite_engine_agents(engine, C.requite_side(side), C.uint64_t(from), ids(batch),
				C.size_t(room), &count, &fault)
			return check(status, &fault)
		})
		if err != nil {
			return nil, err
		}
		if int(count) < room || room == most {
			return batch[:count], nil
		}
	}
}
