package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/redis/go-redis/v9"

	"requite"
	"requite/replica"
)

// A market is the calls that this service needs, in the form that a replica has them.
type market interface {
	Offer(requite.Arrival, *requite.Offer) error
	Choose(ctx context.Context, ticket requite.Ticket, chosen uint64) (requite.Outcome, error)
	Decline(context.Context, requite.Ticket) error
	Reopen(context.Context, requite.Agent) (bool, error)
	SetTime(context.Context, uint64) error
	Expire(context.Context, requite.Expiry) (requite.Expired, error)
	Totals() (requite.Totals, error)
	Lag(context.Context) (uint64, error)
	Close() error
}

type shared struct {
	*replica.Replica
	client *redis.Client
}

func joinShared(ctx context.Context, address, name string, config requite.Config) (market, error) {
	client := redis.NewClient(&redis.Options{Addr: address})
	joined, err := replica.Open(ctx, client, name, config, nil)
	if err != nil {
		return nil, errors.Join(err, client.Close())
	}
	return shared{joined, client}, nil
}

func (s shared) Close() error { return errors.Join(s.Replica.Close(), s.client.Close()) }

// embedded loses, in a crash, what happened since its start. docs/integration.md shows how a log
// of events prevents that.
type embedded struct {
	*requite.Engine
	path string
}

func openEmbedded(path string, config requite.Config) (market, error) {
	// With a new series, a ticket from before a crash all but surely names no new offer.
	options := &requite.Options{TicketSeries: uint16(rand.Uint32())}
	var engine *requite.Engine
	snapshot, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		engine, err = requite.New(config, options)
	} else if err == nil {
		engine, err = requite.Restore(snapshot, options)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	opened := embedded{engine, path}
	if stored, _ := engine.Config(); stored.CustomerLimit != config.CustomerLimit {
		err = fmt.Errorf("%s is of a market with -limit %d", path, stored.CustomerLimit)
	} else {
		// A place that cannot be written is better found now than at shutdown.
		err = opened.save()
	}
	if err != nil {
		return nil, errors.Join(err, engine.Close())
	}
	return opened, nil
}

func (e embedded) Close() error { return errors.Join(e.save(), e.Engine.Close()) }

// save replaces the file only once the new one is whole and on the disk.
func (e embedded) save() error {
	file, err := os.CreateTemp(filepath.Dir(e.path), filepath.Base(e.path)+".*")
	if err != nil {
		return fmt.Errorf("%s cannot be written: %w", e.path, err)
	}
	defer os.Remove(file.Name())
	_, err = e.WriteTo(file)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := os.Rename(file.Name(), e.path); err != nil {
		return err
	}
	folder, err := os.Open(filepath.Dir(e.path))
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}

func (e embedded) Choose(_ context.Context, ticket requite.Ticket, chosen uint64) (requite.Outcome, error) {
	return e.Engine.Choose(ticket, chosen)
}

func (e embedded) Decline(_ context.Context, ticket requite.Ticket) error {
	return e.Engine.Decline(ticket)
}

func (e embedded) Reopen(_ context.Context, agent requite.Agent) (bool, error) {
	return e.Engine.Reopen(agent)
}

func (e embedded) SetTime(_ context.Context, time uint64) error { return e.Engine.SetTime(time) }

func (e embedded) Expire(_ context.Context, expiry requite.Expiry) (requite.Expired, error) {
	return e.Engine.Expire(expiry)
}

func (e embedded) Lag(context.Context) (uint64, error) { return 0, nil }
