package replica

import (
	"errors"
	"sync"

	"requite"
)

const fullBatchBytes = 256 << 10

var errOverflow = unavailable(errors.New("the replica's buffer overflowed"))

// An outbox holds commands on their way to the stream, in order, and the callers who wait for them.
type outbox struct {
	writer uint64
	limit  int
	// filled tells that there is a batch to send, and spent that a spare series is needed.
	filled, spent signal

	lock    sync.Mutex
	closed  bool
	queue   []batch
	spare   []byte
	tickets tickets
	// queued and sending are in bytes.
	queued, sending int
	droppedOffers   uint64

	waiting map[uint64]chan result
	// lastTag is the latest given out. A reload replays commands up to lastDelivered.
	lastTag, lastDelivered uint64
	// taken is released requests that the stream has handed to this replica, and it to nobody yet.
	taken []requite.Released
}

func newOutbox(writer uint64, limit int) *outbox {
	return &outbox{
		writer: writer, limit: limit, filled: newSignal(), spent: newSignal(),
		waiting: map[uint64]chan result{},
	}
}

// addOffer issues the ticket under the lock that orders the queue, as marks need.
func (o *outbox) addOffer(c *command) error {
	o.lock.Lock()
	defer o.lock.Unlock()
	if o.closed {
		return requite.ErrClosed
	}
	var ok bool
	if c.ticket, ok = o.tickets.next(); !ok {
		return unavailable(errors.New("the replica has no tickets left"))
	}
	if o.tickets.used == 1 && o.tickets.spare == 0 {
		o.spent.raise()
	}
	o.push(c)
	return nil
}

// addChange tags the command, and gives the channel for its result.
func (o *outbox) addChange(c *command) (<-chan result, error) {
	o.lock.Lock()
	defer o.lock.Unlock()
	if o.closed {
		return nil, requite.ErrClosed
	}
	return o.await(c), nil
}

// close refuses further commands. If any is under way, it queues last behind them, and else gives nil.
func (o *outbox) close(last *command) <-chan result {
	o.lock.Lock()
	defer o.lock.Unlock()
	o.closed = true
	if o.queued+o.sending+len(o.waiting) == 0 {
		return nil
	}
	return o.await(last)
}

func (o *outbox) await(c *command) <-chan result {
	o.lastTag++
	c.tag = o.lastTag
	done := make(chan result, 1)
	o.waiting[c.tag] = done
	o.push(c)
	return done
}

func (o *outbox) push(c *command) {
	if len(o.queue) == 0 || len(o.queue[len(o.queue)-1]) >= min(fullBatchBytes, o.limit/8) {
		o.queue = append(o.queue, newBatch(o.spare, o.writer))
		o.queued += batchHeaderBytes
		o.spare = nil
	}
	newest := &o.queue[len(o.queue)-1]
	o.queued -= len(*newest)
	*newest = newest.with(c)
	o.queued += len(*newest)
	for o.queued+o.sending > o.limit && len(o.queue) > 1 {
		o.spare = o.pop().only(o.drop)
	}
	o.filled.raise()
}

func (o *outbox) pop() batch {
	oldest := o.queue[0]
	o.queue = append(o.queue[:0], o.queue[1:]...)
	o.queued -= len(oldest)
	return oldest
}

func (o *outbox) drop(tag uint64) (keep bool) {
	if tag == 0 {
		o.droppedOffers++
	}
	o.answer(result{tag: tag, err: errOverflow})
	return false
}

func (o *outbox) answer(r result) {
	if done, waits := o.waiting[r.tag]; waits {
		delete(o.waiting, r.tag)
		done <- r
	}
}

// next takes back the batch that was sent, if any, and gives the oldest one, or nil.
func (o *outbox) next(sent batch) batch {
	o.lock.Lock()
	defer o.lock.Unlock()
	if o.sending = 0; sent != nil {
		o.spare = sent
	}
	if len(o.queue) == 0 {
		return nil
	}
	o.sending = len(o.queue[0])
	return o.pop()
}

// stillWanted removes the changes whose callers have given up. Such a caller may have repeated hers
// on another replica, and a reopening that landed again much later would undo a match.
func (o *outbox) stillWanted(b batch) batch {
	o.lock.Lock()
	defer o.lock.Unlock()
	return b.only(func(tag uint64) bool { return tag == 0 || o.waiting[tag] != nil })
}

func (o *outbox) giveUp(tag uint64) {
	o.lock.Lock()
	defer o.lock.Unlock()
	delete(o.waiting, tag)
}

func (o *outbox) deliver(results []result) {
	o.lock.Lock()
	defer o.lock.Unlock()
	for _, r := range results {
		if r.tag > o.lastDelivered {
			o.lastDelivered = r.tag
			o.taken = append(o.taken, r.released...)
			o.answer(r)
		}
	}
}

func (o *outbox) handOver(released []requite.Released) []requite.Released {
	o.lock.Lock()
	defer o.lock.Unlock()
	released, o.taken = append(released, o.taken...), nil
	return released
}

func (o *outbox) addSeries(series uint64) {
	o.lock.Lock()
	defer o.lock.Unlock()
	if o.tickets.series == 0 {
		o.tickets.series = series
	} else {
		o.tickets.spare = series
	}
}

func (o *outbox) counts() (bufferedBytes int, droppedOffers uint64) {
	o.lock.Lock()
	defer o.lock.Unlock()
	return o.queued + o.sending, o.droppedOffers
}
