package replica

import (
	"context"
	"errors"
	"math/bits"
	"time"

	"requite"
)

// quietFor is how long a read waits, before the replica checks that the stream is still its own.
const quietFor = 500 * time.Millisecond

// follow applies the entries that come next, and reloads if the stream has left the state behind.
func (r *Replica) follow(ctx context.Context) error {
	s := r.state.Load()
	entries, err := r.store.read(ctx, s.at.position, quietFor)
	if err != nil {
		return err
	}
	readAt := time.Now()
	if len(entries) == 0 {
		err = r.checkEnd(ctx, s)
	} else {
		err = r.applyAll(s, entries)
	}
	if errors.Is(err, errAstray) || errors.Is(err, requite.ErrPanicked) {
		r.health.report(following, err)
		return r.reload(ctx)
	}
	if err == nil && len(entries) < entriesAtOnce {
		r.health.caughtUp(readAt)
	}
	return err
}

// checkEnd finds a stream that lost its tail and has not grown past the state again. One that has
// fails the check of the next entry's link.
func (r *Replica) checkEnd(ctx context.Context, s *state) error {
	last, err := r.store.last(ctx)
	if err == nil && last.position <= s.at.position && last != s.at {
		return errAstray
	}
	return err
}

func (r *Replica) applyAll(s *state, entries []entry) error {
	defer r.health.announce()
	var results []result
	for _, e := range entries {
		before := s.written
		own, err := s.apply(e, r.outbox.writer, &results)
		if err != nil {
			return err
		}
		if own {
			r.outbox.deliver(results)
			results = results[:0]
			r.noteGrowth(s, before)
		}
	}
	return nil
}

// noteGrowth leaves each snapshot to the replica whose entry took the stream past a multiple of the
// interval, so that one replica takes it and no lock is needed.
func (r *Replica) noteGrowth(s *state, before uint64) {
	totals, _ := s.engine.Totals()
	interval := max(uint64(r.options.SnapshotEvery), 1<<bits.Len(uint(totals.SnapshotBytes)))
	if before/interval != s.written/interval {
		r.snapshotDue.raise()
	}
}

// reload builds a state from Redis and puts it in place once it has caught up. Offers go on from
// the old one meanwhile.
func (r *Replica) reload(ctx context.Context) error {
	old := r.state.Load()
	last, err := r.store.last(ctx)
	if err == nil && last.position == 0 {
		err = r.store.put(ctx, seedSource, old)
	}
	if err != nil {
		return err
	}
	envelope, err := r.store.envelope(ctx)
	if err != nil {
		return err
	}
	fresh, err := restore(envelope, r.options.CPUPath)
	if err != nil {
		return err
	}
	var results []result
	if err = r.checkRules(fresh); err == nil {
		err = r.catchUp(ctx, fresh, &results)
	}
	if err == nil {
		err = r.install(fresh)
	}
	if err != nil {
		fresh.engine.Close()
		return err
	}
	r.outbox.deliver(results)
	r.health.reloaded()
	return old.engine.Close()
}

func (r *Replica) checkRules(s *state) error {
	rules, err := s.engine.Config()
	if err == nil && (rules != r.rules || s.keepReleased != r.options.KeepReleased) {
		return fail(requite.ErrInvalidArgument,
			"the market has the rules %+v with KeepReleased %t, and this replica %+v with %t",
			rules, s.keepReleased, r.rules, r.options.KeepReleased)
	}
	return err
}

func (r *Replica) catchUp(ctx context.Context, s *state, results *[]result) error {
	last, err := r.store.last(ctx)
	if err != nil {
		return err
	}
	if last.position <= s.at.position && last != s.at {
		return errAstray
	}
	for s.at.position < last.position {
		entries, err := r.store.read(ctx, s.at.position, -1)
		if err != nil {
			return err
		}
		if len(entries) == 0 {
			return errAstray
		}
		for _, e := range entries {
			if _, err := s.apply(e, r.outbox.writer, results); err != nil {
				return err
			}
		}
	}
	return nil
}
