package replica

import (
	"context"
	"errors"
	"fmt"
	"time"

	"requite"
)

// Choose is [requite.Engine.Choose], for a ticket from any replica.
//
// Like every change, it returns once Redis has it and this replica has applied it, or gives
// [ErrUnavailable]. It waits for an offer that is still on its way, or gives [ErrOfferPending].
func (r *Replica) Choose(ctx context.Context, ticket requite.Ticket, chosen uint64) (requite.Outcome, error) {
	result := r.redeem(ctx, command{kind: kindChoose, ticket: ticket, chosen: chosen})
	return result.outcome, result.err
}

// Decline is [requite.Engine.Decline], in the way of [Replica.Choose].
func (r *Replica) Decline(ctx context.Context, ticket requite.Ticket) error {
	return r.redeem(ctx, command{kind: kindDecline, ticket: ticket}).err
}

// Request is [requite.Engine.Request], through the stream.
func (r *Replica) Request(ctx context.Context, agent requite.Agent, chosen uint64,
	weightBack float32) (requite.Outcome, error) {
	result := r.submit(ctx, command{kind: kindRequest, agent: agent, chosen: chosen, weightBack: weightBack})
	return result.outcome, result.err
}

// Configure is [requite.Engine.Configure], through the stream.
func (r *Replica) Configure(ctx context.Context, agent requite.Agent, settings requite.Settings) error {
	return r.submit(ctx, configuring(agent, settings)).err
}

// ApplyForecast is [requite.Engine.ApplyForecast], through the stream.
func (r *Replica) ApplyForecast(ctx context.Context, forecast requite.Forecast, shareToCome float64) error {
	switch count := len(forecast.IDs); {
	case count != len(forecast.Loads):
		return fail(requite.ErrInvalidArgument, "there are %d ids and %d loads: the two lists must be equally long",
			count, len(forecast.Loads))
	case count > mostListed:
		return fail(requite.ErrTooLarge, "a forecast of %d loads is past a replica's limit of %d", count, mostListed)
	}
	return r.submit(ctx, command{kind: kindForecast, loads: forecast, shareToCome: shareToCome}).err
}

// Withdraw is [requite.Engine.Withdraw], through the stream.
func (r *Replica) Withdraw(ctx context.Context, agent requite.Agent) (changed bool, err error) {
	result := r.submit(ctx, command{kind: kindWithdraw, agent: agent})
	return result.changed, result.err
}

// Remove is [requite.Engine.Remove], through the stream.
func (r *Replica) Remove(ctx context.Context, agent requite.Agent) (changed bool, err error) {
	result := r.submit(ctx, command{kind: kindRemove, agent: agent})
	return result.changed, result.err
}

// Reopen is [requite.Engine.Reopen], through the stream.
func (r *Replica) Reopen(ctx context.Context, agent requite.Agent) (changed bool, err error) {
	result := r.submit(ctx, command{kind: kindReopen, agent: agent})
	return result.changed, result.err
}

// SetTime is [requite.Engine.SetTime], through the stream. Every replica may call it.
func (r *Replica) SetTime(ctx context.Context, time uint64) error {
	return r.submit(ctx, command{kind: kindSetTime, time: time}).err
}

// Expire is [requite.Engine.Expire], through the stream. Every replica runs the sweep, and other
// changes wait for it.
func (r *Replica) Expire(ctx context.Context, expiry requite.Expiry) (requite.Expired, error) {
	result := r.submit(ctx, command{kind: kindExpire, expiry: expiry})
	return result.expired, result.err
}

// TakeReleased is [requite.Engine.TakeReleased], through the stream: each request goes to one
// caller on one replica. It needs no round trip if this replica knows of none.
//
// What a call that failed has taken comes with the next call on this replica.
func (r *Replica) TakeReleased(ctx context.Context, released []requite.Released) ([]requite.Released, error) {
	err := r.checkCall(ctx)
	switch {
	case err != nil:
	case !r.options.KeepReleased:
		err = fail(requite.ErrInvalidArgument, "this market keeps no released requests: set KeepReleased")
	case r.state.Load().hasReleased():
		err = r.submit(ctx, command{kind: kindTakeReleased}).err
	}
	if err != nil {
		return released, err
	}
	return r.outbox.handOver(released), nil
}

// Sync returns once local state has this replica's earlier offers, and every change that any
// replica had acknowledged before the call.
func (r *Replica) Sync(ctx context.Context) error {
	return r.submit(ctx, command{kind: kindSync}).err
}

// redeem sends a choice, and once more if it overtook its offer.
func (r *Replica) redeem(ctx context.Context, c command) result {
	if err := r.checkCall(ctx); err != nil {
		return result{err: err}
	}
	early := r.state.Load().mayArrive(c.ticket)
	first := r.submit(ctx, c)
	if !early || !errors.Is(first.err, requite.ErrUnknownTicket) {
		return first
	}
	timeout := time.After(r.options.Timeout)
	for {
		progress := r.health.nextProgress()
		if !r.state.Load().mayArrive(c.ticket) {
			return r.submit(ctx, c)
		}
		select {
		case <-progress:
		case <-timeout:
			return result{err: fmt.Errorf("%w (ticket %d)", ErrOfferPending, c.ticket)}
		case <-ctx.Done():
			return result{err: fmt.Errorf("%w (ticket %d): %w", ErrOfferPending, c.ticket, ctx.Err())}
		case <-r.running.Done():
			return result{err: requite.ErrClosed}
		}
	}
}

func (r *Replica) submit(ctx context.Context, c command) result {
	if err := r.checkCall(ctx); err != nil {
		return result{err: err}
	}
	done, err := r.outbox.addChange(&c)
	if err != nil {
		return result{err: err}
	}
	return r.wait(ctx, c.tag, done)
}

func (r *Replica) wait(ctx context.Context, tag uint64, done <-chan result) result {
	timeout := time.NewTimer(r.options.Timeout)
	defer timeout.Stop()
	var err error
	select {
	case result := <-done:
		return result
	case <-timeout.C:
		err = unavailable(fmt.Errorf("no answer in %v", r.options.Timeout))
		if fault := r.health.status().Err; fault != nil {
			err = fmt.Errorf("%w (%v)", err, fault)
		}
	case <-ctx.Done():
		err = unavailable(ctx.Err())
	case <-r.running.Done():
		err = unavailable(requite.ErrClosed)
	}
	r.outbox.giveUp(tag)
	select {
	case result := <-done:
		return result
	default:
		return result{err: err}
	}
}
