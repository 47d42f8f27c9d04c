package replica

import (
	"errors"
	"io"

	"requite"
)

// local runs a call on the current state, and again on the next if a reload closes it meanwhile.
func local[T any](r *Replica, call func(*state) (T, error)) (value T, err error) {
	if r == nil || r.state.Load() == nil {
		return value, requite.ErrClosed
	}
	for {
		s := r.state.Load()
		if value, err = call(s); !errors.Is(err, requite.ErrClosed) || s == r.state.Load() {
			return value, err
		}
	}
}

// Offer is [requite.Engine.Offer], decided from local state. It goes on while Redis is away.
//
// The offer reaches the stream in the background, and only then counts in anyone's rewards. If its
// agent has had her turn by then, it never opens, and its ticket is unknown.
func (r *Replica) Offer(arrival requite.Arrival, offer *requite.Offer) error {
	if err := r.Preview(arrival, offer); err != nil {
		return err
	}
	if len(offer.Shown) > mostListed {
		return fail(requite.ErrTooLarge, "an offer of %d entries is past a replica's limit of %d",
			len(offer.Shown), mostListed)
	}
	c := command{
		kind: kindOffer, agent: arrival.Agent,
		shown: offer.Shown, weightsBack: offer.WeightsBack, probabilities: offer.Probabilities,
	}
	err := r.outbox.addOffer(&c)
	offer.Ticket = c.ticket
	return err
}

// Preview is [requite.Engine.Preview], from local state.
func (r *Replica) Preview(arrival requite.Arrival, offer *requite.Offer) error {
	_, err := local(r, func(s *state) (any, error) { return nil, s.engine.Preview(arrival, offer) })
	return err
}

// Agent is [requite.Engine.Agent], from local state.
func (r *Replica) Agent(agent requite.Agent) (requite.AgentInfo, error) {
	return local(r, func(s *state) (requite.AgentInfo, error) { return s.engine.Agent(agent) })
}

// Backlog is [requite.Engine.Backlog], from local state.
func (r *Replica) Backlog(agent requite.Agent) ([]requite.Request, error) {
	return local(r, func(s *state) ([]requite.Request, error) { return s.engine.Backlog(agent) })
}

// Totals is [requite.Engine.Totals], from local state.
func (r *Replica) Totals() (requite.Totals, error) {
	return local(r, func(s *state) (requite.Totals, error) { return s.engine.Totals() })
}

// Config is [requite.Engine.Config].
func (r *Replica) Config() (requite.Config, error) {
	return local(r, func(s *state) (requite.Config, error) { return s.engine.Config() })
}

// Snapshot is [requite.Engine.Snapshot], for [requite.Restore] or [Options.Seed]. Replicas at one
// position give the same bytes.
func (r *Replica) Snapshot() ([]byte, error) { return local(r, (*state).snapshot) }

// WriteTo writes a snapshot to w. A slow writer holds up no other call.
func (r *Replica) WriteTo(w io.Writer) (int64, error) {
	if w == nil {
		return 0, fail(requite.ErrNullPointer, "the writer is nil")
	}
	snapshot, err := r.Snapshot()
	if err != nil {
		return 0, err
	}
	written, err := w.Write(snapshot)
	return int64(written), err
}

// Calibrate is [requite.Engine.Calibrate], for this replica alone. It lasts through reloads.
func (r *Replica) Calibrate(side requite.Side, slope, intercept float32) error {
	return r.tune(
		func(engine *requite.Engine) error { return engine.Calibrate(side, slope, intercept) },
		func() { r.tuning.calibrations[side] = [2]float32{slope, intercept} })
}

// Reserve is [requite.Engine.Reserve], for this replica alone. It lasts through reloads.
func (r *Replica) Reserve(capacity requite.Capacity) error {
	return r.tune(
		func(engine *requite.Engine) error { return engine.Reserve(capacity) },
		func() { r.tuning.capacity = capacity })
}

func (r *Replica) tune(call func(*requite.Engine) error, remember func()) error {
	if r.isClosed() {
		return requite.ErrClosed
	}
	r.tuning.Lock()
	defer r.tuning.Unlock()
	err := call(r.state.Load().engine)
	if err == nil {
		remember()
	}
	return err
}
