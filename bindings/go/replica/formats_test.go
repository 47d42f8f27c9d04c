package replica

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"slices"
	"strings"
	"testing"

	"requite"
)

// The files in testdata never change: the stream in them leads from one envelope to the other.
func fixture(name string) []byte { return must(os.ReadFile("testdata/" + name)) }

func fixtureStream() (entries []entry) {
	for line := range strings.Lines(string(fixture("stream-v1.txt"))) {
		words := strings.Fields(line)
		entries = append(entries, entry{place{positionOf(words[0]), words[1]}, must(hex.DecodeString(words[2]))})
	}
	return entries
}

// fixtureBatches is what stream-v1.txt says, with every kind of command.
func fixtureBatches() (batches []batch) {
	guest, host := requite.Customer, requite.Supplier
	limit, outside, forecast := uint32(3), float32(2), float32(0.5)
	offer := func(agent requite.Agent, ticket requite.Ticket, shown []uint64, weightsBack ...float32) command {
		return command{kind: kindOffer, agent: agent, ticket: 5<<counterBits | ticket, shown: shown,
			weightsBack: weightsBack, probabilities: []float32{0.5, 0.25}[:len(shown)]}
	}
	var tag uint64
	for _, commands := range [][]command{
		{{kind: kindSetTime, time: 10}, offer(guest(1), 0, []uint64{7, 8}, 2, 0.5), offer(guest(2), 1, nil)},
		{{kind: kindChoose, ticket: 5 << counterBits, chosen: 7}, {kind: kindDecline, ticket: 5<<counterBits | 1}},
		{{kind: kindRequest, agent: guest(3), chosen: 7, weightBack: 1.5}, offer(host(7), 2, []uint64{1, 3}, -1, -1)},
		{{kind: kindChoose, ticket: 5<<counterBits | 2, chosen: 3}, {kind: kindTakeReleased}, {kind: kindSync}},
		{configuring(host(8), requite.Settings{Limit: &limit, Outside: &outside, Forecast: &forecast})},
		{{kind: kindForecast, shareToCome: 0.25, loads: requite.Forecast{
			Side: requite.Suppliers, IDs: []uint64{8, 10}, Loads: []float32{6, 1}, Damping: 0.5,
		}}},
		{{kind: kindRequest, agent: guest(6), chosen: 8, weightBack: 1}, {kind: kindWithdraw, agent: guest(6)}},
		{{kind: kindRequest, agent: guest(5), chosen: 8, weightBack: 1}, {kind: kindReopen, agent: guest(1)}},
		{{kind: kindRequest, agent: guest(4), chosen: 8, weightBack: 1}, {kind: kindRemove, agent: host(9)}},
		{{kind: kindSetTime, time: 20}, {kind: kindExpire, expiry: requite.Expiry{OffersBefore: 1, RequestsBefore: 15, AgentsBefore: 2}}},
	} {
		b := newBatch(nil, 0xabcdef)
		for _, c := range commands {
			if c.kind != kindOffer {
				tag++
				c.tag = tag
			}
			b = b.with(&c)
		}
		batches = append(batches, b)
	}
	return batches
}

func TestVersionOneKeepsItsMeaning(t *testing.T) {
	s := must(restore(fixture("envelope-v1-before.bin"), requite.CPUBest))
	var results []result
	for i, e := range fixtureStream() {
		if !bytes.Equal(e.commands, fixtureBatches()[i]) {
			t.Errorf("entry %d is now written differently", e.position)
		}
		must(s.apply(e, 0xabcdef, &results))
	}
	if !bytes.Equal(envelopeOf(s), fixture("envelope-v1-after.bin")) {
		t.Error("the stream now leads to another state")
	}
	for _, r := range results {
		want(t, r.err, nil)
	}
	s = must(restore(fixture("envelope-v1-after.bin"), requite.CPUBest))
	totals, host := must(s.engine.Totals()), must(s.engine.Agent(requite.Supplier(8)))
	got := fmt.Sprint(s.at.position, s.marks, s.released, totals.Matches, totals.Time, host.Limit, host.Outside, host.Forecast)
	if got != "11 [83886082] [{customer 4 8 expired} {customer 5 8 expired}] 1 20 3 2 0.75" {
		t.Errorf("got %s", got)
	}
}

func TestADamagedEnvelopeIsRefused(t *testing.T) {
	whole := fixture("envelope-v1-after.bin")
	mended := func(body []byte) []byte {
		return binary.LittleEndian.AppendUint32(slices.Clone(body), crc32.ChecksumIEEE(body))
	}
	for at := range len(whole) - crc32.Size {
		changed := slices.Clone(whole)
		changed[at] ^= 0x80
		want(t, second(restore(changed, requite.CPUBest)), requite.ErrDamaged)
		want(t, second(restore(whole[:at], requite.CPUBest)), requite.ErrDamaged)
		if _, err := restore(mended(whole[:at]), requite.CPUBest); err == nil {
			t.Fatalf("a cut at %d was read", at)
		}
		_, err := restore(mended(changed[:len(whole)-crc32.Size]), requite.CPUBest)
		if at >= 8 && at < 16 {
			want(t, err, requite.ErrNewerVersion)
		}
	}
}

func TestADamagedEntryChangesNothing(t *testing.T) {
	s := must(restore(fixture("envelope-v1-before.bin"), requite.CPUBest))
	for _, e := range fixtureStream() {
		before := envelopeOf(s)
		for at := range e.commands {
			changed := slices.Clone(e.commands)
			changed[at] ^= 0x80
			want(t, second(s.apply(entry{e.place, changed}, 0, nil)), errAstray)

			// With its link mended, it is either refused by name or holds other commands.
			for _, commands := range []batch{changed, e.commands[:at]} {
				twin := must(restore(before, requite.CPUBest))
				_, err := twin.apply(entry{s.at.next(commands), commands}, 0, nil)
				named := errors.Is(err, requite.ErrDamaged) || errors.Is(err, requite.ErrNewerVersion)
				if err != nil && !(named && bytes.Equal(envelopeOf(twin), before)) {
					t.Fatalf("byte %d of entry %d: %v", at, e.position, err)
				}
				twin.engine.Close()
			}
		}
		must(s.apply(e, 0, nil))
	}
}

func TestMarksKeepTheLatestSeries(t *testing.T) {
	ticket := func(series, counter int) requite.Ticket { return requite.Ticket(series<<counterBits | counter) }
	var m marks
	for series := 1; series <= mostMarks+1; series++ {
		m = m.with(ticket(series, 5)).with(ticket(series, 3))
	}
	if len(m) != mostMarks || m.mayArrive(ticket(1, 6)) || m.mayArrive(ticket(2, 5)) ||
		!m.mayArrive(ticket(2, 6)) || !m.mayArrive(ticket(mostMarks+2, 0)) {
		t.Errorf("%d marks, from %d", len(m), m[0])
	}
}
