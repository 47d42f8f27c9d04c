package requite

/*
#cgo noescape serve
#cgo nocallback serve
#cgo noescape record_offer
#cgo nocallback record_offer
#include <requite.h>

typedef struct {
	uint64_t agent, ticket;
	size_t candidates, capacity, shown;
	double expected_matches;
	uint32_t side, scale, min_length, empty_reason;
	float relevance;
	bool preview;
} serving;

static requite_status serve(requite_engine *engine, serving *call, const uint64_t *candidates,
		const float *weights, const float *weights_back, uint64_t *shown, float *probabilities,
		float *rewards, float *shown_weights_back, requite_error *error) {
	requite_arrival arrival = {.struct_size = sizeof arrival, .side = call->side,
		.scale = call->scale, .agent = call->agent, .count = call->candidates,
		.candidates = candidates, .weights = weights, .weights_back = weights_back,
		.min_length = call->min_length, .relevance = call->relevance};
	requite_offer offer = {.struct_size = sizeof offer, .capacity = call->capacity, .shown = shown,
		.probabilities = probabilities, .rewards = rewards, .weights_back = shown_weights_back};
	requite_status status = call->preview ? requite_engine_preview(engine, &arrival, &offer, error)
	                                      : requite_engine_offer(engine, &arrival, &offer, error);
	call->shown = offer.count;
	call->ticket = offer.ticket;
	call->expected_matches = offer.expected_matches;
	call->empty_reason = offer.empty_reason;
	return status;
}

static requite_status record_offer(requite_engine *engine, requite_side side, uint64_t agent,
		uint64_t ticket, size_t count, uint64_t *shown, float *probabilities, float *weights_back,
		requite_error *error) {
	requite_offer offer = {.struct_size = sizeof offer, .capacity = count, .count = count,
		.ticket = ticket, .shown = shown, .probabilities = probabilities,
		.weights_back = weights_back};
	return requite_engine_record_offer(engine, side, agent, &offer, error);
}
*/
import "C"

// A Scale is what the numbers in an [Arrival] stand for.
type Scale uint8

const (
	// Weights are odds against picking nobody: finite and at least 0.
	Weights Scale = C.REQUITE_WEIGHTS
	// Logits are natural logarithms of weights: any finite number, or -Inf for a weight of 0.
	Logits Scale = C.REQUITE_LOGITS
	// Probabilities are chances, from 0 to 1, of being picked when shown alone.
	Probabilities Scale = C.REQUITE_PROBABILITIES
	// Scores are a ranker's own: any finite number. Call [Engine.Calibrate] for both sides first.
	Scores Scale = C.REQUITE_SCORES
)

// An Arrival is an agent to serve. With no candidates she is shown her backlog.
type Arrival struct {
	Agent Agent
	// Candidates are ids on the other side. Of one listed twice, the entry that adds more counts.
	Candidates []uint64
	// Weights is how much she likes each candidate, and WeightsBack how much each likes her.
	Weights, WeightsBack []float32
	Scale                Scale
	// MinLength is the fewest entries to show, as far as her limit and her candidates allow.
	MinLength uint32
	// Relevance is a request's own worth, from 0 (most matches) to 1 (her favourites).
	Relevance float32
}

// A Ticket names an offer. None is 0.
type Ticket uint64

// An Offer is an assortment that awaits a choice. Its zero value is ready to be filled. Filling it
// again overwrites its slices, and allocates only if they must grow.
type Offer struct {
	// Ticket names this offer in the choice. An empty offer has one too; a preview has 0.
	Ticket Ticket
	// Shown is the ids to show, largest contribution (probability times reward) first.
	Shown []uint64
	// Probabilities is the chance that she picks each entry.
	Probabilities []float32
	// Rewards is the expected matches that picking each entry would add.
	Rewards []float32
	// WeightsBack is each entry's weight for her, or -1 for one from her backlog.
	WeightsBack []float32
	// ExpectedMatches is what this offer adds.
	ExpectedMatches float64
	// EmptyReason is why nobody is shown, or 0.
	EmptyReason EmptyReason
}

// An EmptyReason is why an offer shows nobody.
type EmptyReason uint8

const (
	// EmptyNoCandidates: none came with the call, and nobody waits on her.
	EmptyNoCandidates EmptyReason = C.REQUITE_EMPTY_NO_CANDIDATES
	// EmptyNoRequests: her side only answers requests, and she has none.
	EmptyNoRequests EmptyReason = C.REQUITE_EMPTY_NO_REQUESTS
	// EmptyZeroWeights: every candidate and request has a weight of 0, one way or the other.
	EmptyZeroWeights EmptyReason = C.REQUITE_EMPTY_ZERO_WEIGHTS
	// EmptyAllTaken: all who could match her are done, gone, or have no use for another request.
	EmptyAllTaken EmptyReason = C.REQUITE_EMPTY_ALL_TAKEN
)

// String is the reason in words, and empty for 0.
func (reason EmptyReason) String() string {
	return name(reason, "", "no candidates", "no requests", "zero weights", "all taken")
}

// firstRoom spares the usual short list a second call for want of room.
const firstRoom = 16

// Offer serves an agent: it fills offer with the assortment that adds the most expected matches.
//
// It replaces her open offer, if she has one. Candidates who are done or gone are never shown. In a
// one-way engine the answering side is shown only its backlog, whatever its candidates.
//
// It gives [ErrInvalidWeight], with the position, and [ErrAgentDone].
func (e *Engine) Offer(arrival Arrival, offer *Offer) error {
	return e.serve(&arrival, offer, false)
}

// Preview fills offer as [Engine.Offer] would, but records nothing and issues no ticket.
func (e *Engine) Preview(arrival Arrival, offer *Offer) error {
	return e.serve(&arrival, offer, true)
}

func (e *Engine) serve(arrival *Arrival, offer *Offer, preview bool) error {
	if offer == nil {
		return fail(ErrNullPointer, "the offer is nil")
	}
	count := len(arrival.Candidates)
	if len(arrival.Weights) != count || len(arrival.WeightsBack) != count {
		return fail(ErrInvalidArgument, "there are %d candidates, %d weights and %d weights back: "+
			"the three lists must be equally long", count, len(arrival.Weights), len(arrival.WeightsBack))
	}
	call := C.serving{
		agent:      C.uint64_t(arrival.Agent.ID),
		side:       C.uint32_t(arrival.Agent.Side),
		candidates: C.size_t(count),
		scale:      C.uint32_t(arrival.Scale),
		min_length: C.uint32_t(arrival.MinLength),
		relevance:  C.float(arrival.Relevance),
		preview:    C.bool(preview),
	}
	err := e.use(func(engine *C.requite_engine) error {
		var fault C.requite_error
		return fill(firstRoom, &fault, func(room int) C.requite_status {
			call.capacity = C.size_t(offer.makeRoom(room))
			return C.serve(engine, &call, ids(arrival.Candidates), floats(arrival.Weights),
				floats(arrival.WeightsBack), ids(offer.Shown), floats(offer.Probabilities),
				floats(offer.Rewards), floats(offer.WeightsBack), &fault)
		})
	})
	if err != nil {
		return err
	}
	offer.Shown = offer.Shown[:call.shown]
	offer.Probabilities = offer.Probabilities[:call.shown]
	offer.Rewards = offer.Rewards[:call.shown]
	offer.WeightsBack = offer.WeightsBack[:call.shown]
	offer.Ticket = Ticket(call.ticket)
	offer.ExpectedMatches = float64(call.expected_matches)
	offer.EmptyReason = EmptyReason(call.empty_reason)
	return nil
}

// makeRoom returns how many entries every list can hold, which is at least room.
func (offer *Offer) makeRoom(room int) int {
	has := min(cap(offer.Shown), cap(offer.Probabilities), cap(offer.Rewards), cap(offer.WeightsBack))
	if has >= room {
		return has
	}
	offer.Shown = withRoom(offer.Shown, room)
	offer.Probabilities = withRoom(offer.Probabilities, room)
	offer.Rewards = withRoom(offer.Rewards, room)
	offer.WeightsBack = withRoom(offer.WeightsBack, room)
	return room
}

// RecordOffer opens an offer that was decided elsewhere, such as a preview on another replica.
//
// It reads the offer's Ticket, which the caller chooses, and its Shown, Probabilities and
// WeightsBack. The offer may show someone who has since left, whom it is then [Gone] to choose.
func (e *Engine) RecordOffer(agent Agent, offer *Offer) error {
	if offer == nil {
		return fail(ErrNullPointer, "the offer is nil")
	}
	count := len(offer.Shown)
	if len(offer.Probabilities) != count || len(offer.WeightsBack) != count {
		return fail(ErrInvalidArgument, "there are %d shown, %d weights back and %d probabilities: "+
			"the three lists must be equally long", count, len(offer.WeightsBack), len(offer.Probabilities))
	}
	return e.use(func(engine *C.requite_engine) error {
		var fault C.requite_error
		status := C.record_offer(engine, C.requite_side(agent.Side), C.uint64_t(agent.ID),
			C.uint64_t(offer.Ticket), C.size_t(count), ids(offer.Shown), floats(offer.Probabilities),
			floats(offer.WeightsBack), &fault)
		return check(status, &fault)
	})
}
