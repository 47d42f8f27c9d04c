package replica

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"

	"requite"
)

const (
	envelopeMagic   = "REQUITER"
	envelopeVersion = 1
	keepsReleased   = 1
	linkBytes       = 40
	releasedBytes   = 18
	// mostEnvelopeBytes is the longest value that Redis takes by default.
	mostEnvelopeBytes = 512 << 20
)

// layout is the part of an envelope between its flags and the engine's snapshot.
func (s *state) layout(f *fields) {
	f.u64(&s.at.position)
	if f.reading {
		s.at.link = string(f.take(linkBytes))
	} else {
		f.bytes = append(f.bytes, s.at.link...)
	}
	f.u64(&s.written)
	s.marks = sized(s.marks, f.count(len(s.marks), 8))
	for i := range s.marks {
		f.ticket(&s.marks[i])
	}
	s.released = sized(s.released, f.count(len(s.released), releasedBytes))
	for i := range s.released {
		f.agent(&s.released[i].Agent)
		f.u64(&s.released[i].Chosen)
		f.u8((*uint8)(&s.released[i].Reason))
	}
}

// envelope is the whole state as bytes, and its place. Equal states give equal bytes.
func (s *state) envelope() ([]byte, place, error) {
	s.lock.Lock()
	defer s.lock.Unlock()
	var version, flags uint32 = envelopeVersion, 0
	if s.keepReleased {
		flags = keepsReleased
	}
	f := fields{bytes: []byte(envelopeMagic)}
	f.u32(&version)
	f.u32(&flags)
	s.layout(&f)

	totals, err := s.engine.Totals()
	if size := len(f.bytes) + totals.SnapshotBytes + crc32.Size; size > mostEnvelopeBytes {
		err = fail(requite.ErrTooLarge, "a snapshot of %d bytes is past the limit of %d: split the market",
			size, mostEnvelopeBytes)
	}
	if err != nil {
		return nil, place{}, err
	}
	snapshot, err := s.engine.Snapshot()
	envelope := append(f.bytes, snapshot...)
	return binary.LittleEndian.AppendUint32(envelope, crc32.ChecksumIEEE(envelope)), s.at, err
}

func restore(envelope []byte, path requite.CPUPath) (*state, error) {
	end := len(envelope) - crc32.Size
	if !bytes.HasPrefix(envelope, []byte(envelopeMagic)) || end < len(envelopeMagic) ||
		crc32.ChecksumIEEE(envelope[:end]) != binary.LittleEndian.Uint32(envelope[end:]) {
		return nil, fail(requite.ErrDamaged, "the snapshot in Redis has a wrong start or checksum")
	}
	var version, flags uint32
	f := reader(envelope[len(envelopeMagic):end])
	f.u32(&version)
	f.u32(&flags)
	if version > envelopeVersion || flags&^keepsReleased != 0 {
		return nil, fail(requite.ErrNewerVersion,
			"the snapshot in Redis has version %d and flags %d: upgrade this replica", version, flags)
	}
	s := &state{keepReleased: flags&keepsReleased != 0}
	if s.layout(&f); f.short || version != envelopeVersion {
		return nil, fail(requite.ErrDamaged, "the snapshot in Redis has a wrong field")
	}
	var err error
	s.engine, err = requite.Restore(f.bytes, &requite.Options{KeepReleased: s.keepReleased, CPUPath: path})
	if err != nil {
		return nil, err
	}
	return s, nil
}
