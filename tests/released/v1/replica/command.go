package replica

import (
	"encoding/binary"

	"requite"
)

const (
	batchVersion     = 1
	batchHeaderBytes = 9
	// A command starts with its length, kind and tag.
	commandHeaderBytes = 13
	shownBytes         = 16
	loadBytes          = 12
	// mostListed bounds the lists of one command, and so the size of an entry.
	mostListed = 1 << 20
)

type kind = uint8

const (
	kindSetTime kind = iota + 1
	kindOffer
	kindChoose
	kindDecline
	kindRequest
	kindConfigure
	kindWithdraw
	kindRemove
	kindReopen
	kindExpire
	kindTakeReleased
	kindSync
	kindForecast
)

const (
	setLimit = 1 << iota
	setOutside
	setForecast
)

// A command is one call on the engine, as the stream holds it. Its kind says which fields count.
type command struct {
	kind kind
	// tag leads the result back to its caller. It rises with each of a writer's commands but offers,
	// which have 0.
	tag uint64

	agent  requite.Agent
	ticket requite.Ticket
	chosen uint64
	time   uint64
	expiry requite.Expiry

	weightBack float32

	set               uint8
	limit             uint32
	outside, forecast float32

	shown                      []uint64
	weightsBack, probabilities []float32

	loads       requite.Forecast
	shareToCome float64
}

// layout is false for a kind or a flag that this release does not know.
func (c *command) layout(f *fields) (known bool) {
	f.u8(&c.kind)
	f.u64(&c.tag)
	switch c.kind {
	case kindSetTime:
		f.u64(&c.time)
	case kindOffer:
		f.agent(&c.agent)
		f.ticket(&c.ticket)
		count := f.count(len(c.shown), shownBytes)
		c.shown = sized(c.shown, count)
		c.weightsBack, c.probabilities = sized(c.weightsBack, count), sized(c.probabilities, count)
		for i := range count {
			f.u64(&c.shown[i])
			f.f32(&c.weightsBack[i])
			f.f32(&c.probabilities[i])
		}
	case kindChoose:
		f.ticket(&c.ticket)
		f.u64(&c.chosen)
	case kindDecline:
		f.ticket(&c.ticket)
	case kindRequest:
		f.agent(&c.agent)
		f.u64(&c.chosen)
		f.f32(&c.weightBack)
	case kindConfigure:
		f.agent(&c.agent)
		f.u8(&c.set)
		f.u32(&c.limit)
		f.f32(&c.outside)
		f.f32(&c.forecast)
		return c.set&^(setLimit|setOutside|setForecast) == 0
	case kindWithdraw, kindRemove, kindReopen:
		f.agent(&c.agent)
	case kindExpire:
		f.u64(&c.expiry.OffersBefore)
		f.u64(&c.expiry.RequestsBefore)
		f.u64(&c.expiry.AgentsBefore)
	case kindForecast:
		f.u8((*uint8)(&c.loads.Side))
		f.f32(&c.loads.Damping)
		f.f64(&c.shareToCome)
		count := f.count(len(c.loads.IDs), loadBytes)
		c.loads.IDs, c.loads.Loads = sized(c.loads.IDs, count), sized(c.loads.Loads, count)
		for i := range count {
			f.u64(&c.loads.IDs[i])
			f.f32(&c.loads.Loads[i])
		}
	case kindTakeReleased, kindSync:
	default:
		return false
	}
	return true
}

func configuring(agent requite.Agent, settings requite.Settings) command {
	c := command{kind: kindConfigure, agent: agent}
	if settings.Limit != nil {
		c.set, c.limit = c.set|setLimit, *settings.Limit
	}
	if settings.Outside != nil {
		c.set, c.outside = c.set|setOutside, *settings.Outside
	}
	if settings.Forecast != nil {
		c.set, c.forecast = c.set|setForecast, *settings.Forecast
	}
	return c
}

func (c *command) settings() (settings requite.Settings) {
	if c.set&setLimit != 0 {
		settings.Limit = &c.limit
	}
	if c.set&setOutside != 0 {
		settings.Outside = &c.outside
	}
	if c.set&setForecast != 0 {
		settings.Forecast = &c.forecast
	}
	return settings
}

// A batch is the commands of one stream entry: a header, then commands end to end.
type batch []byte

func newBatch(room []byte, writer uint64) batch {
	return binary.LittleEndian.AppendUint64(append(room[:0], batchVersion), writer)
}

func (b batch) with(c *command) batch {
	f := fields{bytes: append(b, 0, 0, 0, 0)}
	c.layout(&f)
	binary.LittleEndian.PutUint32(f.bytes[len(b):], uint32(len(f.bytes)-len(b)))
	return f.bytes
}

// only removes, in place, the commands whose tags keep refuses. The batch must be this process's own.
func (b batch) only(keep func(tag uint64) bool) batch {
	kept := b[:batchHeaderBytes]
	for rest := b[batchHeaderBytes:]; len(rest) > 0; {
		length := binary.LittleEndian.Uint32(rest)
		if keep(binary.LittleEndian.Uint64(rest[5:commandHeaderBytes])) {
			kept = append(kept, rest[:length]...)
		}
		rest = rest[length:]
	}
	return kept
}

// each reads the commands in turn into c.
func (b batch) each(c *command, visit func(writer uint64) error) error {
	var version uint8
	var writer uint64
	f := reader(b)
	f.u8(&version)
	if version > batchVersion {
		return fail(requite.ErrNewerVersion, "a stream entry has version %d: upgrade this replica", version)
	}
	f.u64(&writer)
	for !f.short && version == batchVersion {
		if len(f.bytes) == 0 {
			return nil
		}
		var length uint32
		if f.u32(&length); length < commandHeaderBytes || int(length-4) > len(f.bytes) {
			break
		}
		body := reader(f.take(int(length - 4)))
		if !c.layout(&body) {
			return fail(requite.ErrNewerVersion, "a command of kind %d is unknown: upgrade this replica", c.kind)
		}
		if !body.readExactly() {
			break
		}
		if err := visit(writer); err != nil {
			return err
		}
	}
	return fail(requite.ErrDamaged, "a stream entry does not hold whole commands")
}
