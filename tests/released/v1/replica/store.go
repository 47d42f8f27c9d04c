package replica

import (
	"context"
	"crypto/sha1"
	_ "embed"
	"encoding"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"

	"requite"
)

var (
	//go:embed lua/append.lua
	appendSource string
	//go:embed lua/last.lua
	lastSource string
	//go:embed lua/seed.lua
	seedSource string
	//go:embed lua/save.lua
	saveSource string
	//go:embed lua/lease.lua
	leaseSource string

	appendScript = redis.NewScript(appendSource)
	lastScript   = redis.NewScript(lastSource)
)

const entriesAtOnce = 256

// A place is an entry's position in the stream, and its link: a hash of it and of all before it.
type place struct {
	position uint64
	link     string
}

// next is the place of the entry with these commands, if it comes straight after this one.
func (p place) next(commands []byte) place {
	hash := sha1.New()
	hash.Write([]byte(p.link))
	hash.Write(commands)
	return place{p.position + 1, hex.EncodeToString(hash.Sum(nil))}
}

type entry struct {
	place
	commands []byte
}

// A store is one market's keys in Redis. They share a hash tag, and so a cluster slot.
type store struct {
	client redis.UniversalClient
	prefix string
}

func newStore(client redis.UniversalClient, market string) store {
	return store{client, "requite:{" + market + "}:"}
}

func (s store) streamKey() string   { return s.prefix + "stream" }
func (s store) snapshotKey() string { return s.prefix + "snapshot" }

// append is safe to repeat: a batch lands only if its number is above the writer's last.
func (s store) append(ctx context.Context, writer, number uint64, commands encoding.BinaryMarshaler) error {
	keys := []string{s.streamKey(), fmt.Sprintf("%swriter:%016x", s.prefix, writer)}
	return unavailable(appendScript.Run(ctx, s.client, keys, number, commands).Err())
}

// last is at position 0 if the stream is missing.
func (s store) last(ctx context.Context) (place, error) {
	reply, err := lastScript.Run(ctx, s.client, []string{s.streamKey()}).StringSlice()
	if err != nil {
		return place{}, unavailable(err)
	}
	return place{positionOf(reply[0]), reply[1]}, nil
}

// read gives the entries after a position. With a negative wait it does not block.
func (s store) read(ctx context.Context, after uint64, wait time.Duration) ([]entry, error) {
	streams, err := s.client.XRead(ctx, &redis.XReadArgs{
		Streams: []string{s.streamKey(), strconv.FormatUint(after, 10)},
		Count:   entriesAtOnce,
		Block:   wait,
	}).Result()
	if err != nil && !errors.Is(err, redis.Nil) {
		return nil, unavailable(err)
	}
	var entries []entry
	for _, stream := range streams {
		for _, message := range stream.Messages {
			// An entry that lacks a field fails the check of its link.
			link, _ := message.Values["link"].(string)
			commands, _ := message.Values["commands"].(string)
			entries = append(entries, entry{place{positionOf(message.ID), link}, []byte(commands)})
		}
	}
	return entries, nil
}

func positionOf(id string) uint64 {
	digits, _, _ := strings.Cut(id, "-")
	position, _ := strconv.ParseUint(digits, 10, 64)
	return position
}

func (s store) envelope(ctx context.Context) ([]byte, error) {
	envelope, err := s.client.HGet(ctx, s.snapshotKey(), "envelope").Bytes()
	if errors.Is(err, redis.Nil) {
		return nil, fail(requite.ErrDamaged, "the key %s is missing: was it evicted?", s.snapshotKey())
	}
	return envelope, unavailable(err)
}

// put hands a state to the seed or the save script.
func (s store) put(ctx context.Context, script string, from *state) error {
	envelope, at, err := from.envelope()
	if err != nil {
		return err
	}
	keys := []string{s.streamKey(), s.snapshotKey()}
	return unavailable(s.client.Eval(ctx, script, keys, at.position, at.link, envelope).Err())
}

func (s store) lease(ctx context.Context) (series uint64, err error) {
	reply, err := s.client.Eval(ctx, leaseSource, []string{s.prefix + "series"}).Int64Slice()
	if err != nil {
		return 0, unavailable(err)
	}
	// Until the clock has passed the series, a Redis that lost this write could lease it again. A
	// clock that was set far back is not waited for.
	ahead := time.Duration(reply[1]+1) * 10 * time.Millisecond
	return uint64(reply[0]), sleep(ctx, min(ahead, 2*time.Second))
}

func sleep(ctx context.Context, duration time.Duration) error {
	select {
	case <-time.After(duration):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
