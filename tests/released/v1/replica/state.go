package replica

import (
	"cmp"
	"errors"
	"slices"
	"sync"

	"requite"
)

const mostReleased = 1 << 22

// A state is what the stream comes to, up to one entry. It depends on nothing else.
type state struct {
	engine       *requite.Engine
	keepReleased bool

	// Only the follower changes a state, and it holds this for a whole entry.
	lock sync.Mutex
	at   place
	// written is the size of all batches so far.
	written  uint64
	marks    marks
	released []requite.Released
	scratch  command
}

// A result is what a command gave.
type result struct {
	tag      uint64
	err      error
	outcome  requite.Outcome
	changed  bool
	expired  requite.Expired
	released []requite.Released
}

// apply runs an entry, and appends to results those of the commands that self wrote. It tells
// whether self wrote the entry.
func (s *state) apply(e entry, self uint64, results *[]result) (own bool, err error) {
	if s.at.next(e.commands) != e.place {
		return false, errAstray
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	// An entry that cannot be read must not be applied in part.
	c := &s.scratch
	if err := batch(e.commands).each(c, func(uint64) error { return nil }); err != nil {
		return false, err
	}
	err = batch(e.commands).each(c, func(writer uint64) error {
		result := s.run(c)
		// Any other error is the command's result, the same on every replica.
		if errors.Is(result.err, requite.ErrPanicked) || errors.Is(result.err, requite.ErrClosed) {
			return result.err
		}
		if own = writer == self; own && c.tag != 0 {
			*results = append(*results, result)
		}
		return nil
	})
	if err == nil {
		s.at, s.written = e.place, s.written+uint64(len(e.commands))
	}
	return own, err
}

func (s *state) run(c *command) result {
	r := result{tag: c.tag}
	switch c.kind {
	case kindOffer:
		s.marks = s.marks.with(c.ticket)
		r.err = s.engine.RecordOffer(c.agent, &requite.Offer{
			Ticket: c.ticket, Shown: c.shown, WeightsBack: c.weightsBack, Probabilities: c.probabilities,
		})
	case kindTakeReleased:
		r.released, s.released = s.released, nil
	case kindSync:
	default:
		if len(s.released) >= mostReleased {
			r.err = fail(requite.ErrTooLarge, "%d released requests wait to be taken", len(s.released))
			break
		}
		if s.change(c, &r); r.err == nil && s.keepReleased {
			r.err = s.collectReleased()
		}
	}
	return r
}

func (s *state) change(c *command, r *result) {
	switch c.kind {
	case kindSetTime:
		r.err = s.engine.SetTime(c.time)
	case kindChoose:
		r.outcome, r.err = s.engine.Choose(c.ticket, c.chosen)
	case kindDecline:
		r.err = s.engine.Decline(c.ticket)
	case kindRequest:
		r.outcome, r.err = s.engine.Request(c.agent, c.chosen, c.weightBack)
	case kindConfigure:
		r.err = s.engine.Configure(c.agent, c.settings())
	case kindWithdraw:
		r.changed, r.err = s.engine.Withdraw(c.agent)
	case kindRemove:
		r.changed, r.err = s.engine.Remove(c.agent)
	case kindReopen:
		r.changed, r.err = s.engine.Reopen(c.agent)
	case kindForecast:
		r.err = s.engine.ApplyForecast(c.loads, c.shareToCome)
	case kindExpire:
		r.expired, r.err = s.engine.Expire(c.expiry)
	}
}

// collectReleased sorts what one command released: an engine expires requests in the order of its
// memory, which a restore changes.
func (s *state) collectReleased() (err error) {
	earlier := len(s.released)
	s.released, err = s.engine.TakeReleased(s.released)
	slices.SortFunc(s.released[earlier:], func(a, b requite.Released) int {
		return cmp.Or(cmp.Compare(a.Agent.Side, b.Agent.Side), cmp.Compare(a.Agent.ID, b.Agent.ID))
	})
	return err
}

func (s *state) place() place {
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.at
}

func (s *state) mayArrive(ticket requite.Ticket) bool {
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.marks.mayArrive(ticket)
}

func (s *state) hasReleased() bool {
	s.lock.Lock()
	defer s.lock.Unlock()
	return len(s.released) > 0
}

// snapshot is the engine's, between two entries.
func (s *state) snapshot() ([]byte, error) {
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.engine.Snapshot()
}
