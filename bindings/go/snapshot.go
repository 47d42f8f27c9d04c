package requite

/*
#cgo noescape requite_snapshot_reader_read
#cgo nocallback requite_snapshot_reader_read
#include <requite.h>
*/
import "C"

import "io"

// Snapshot is the whole state of one instant, as bytes. Equal states give equal bytes, in every
// language. Other calls go on meanwhile.
func (e *Engine) Snapshot() ([]byte, error) {
	reader, err := e.SnapshotReader()
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	snapshot := make([]byte, reader.size)
	if _, err := io.ReadFull(reader, snapshot); err != nil {
		return nil, err
	}
	return snapshot, nil
}

// WriteTo streams a snapshot to w, with no whole copy in memory. A slow writer holds up no other
// call, not even Close.
func (e *Engine) WriteTo(w io.Writer) (int64, error) {
	if w == nil {
		return 0, fail(ErrNullPointer, "the writer is nil")
	}
	reader, err := e.SnapshotReader()
	if err != nil {
		return 0, err
	}
	defer reader.Close()
	return io.Copy(w, reader)
}

// A SnapshotReader is a snapshot that is being read. Until it has been read to its end or closed, it
// holds 16 bytes for each agent, and a copy of each agent who changes before the reading gets there.
// It may outlive its engine, whose memory it then keeps.
type SnapshotReader struct {
	handle   *handle[*C.requite_snapshot_reader]
	size     int64
	sequence uint64
}

// SnapshotReader starts a snapshot of this instant, to read at any pace while the engine goes on
// changing. Close it when you are done.
func (e *Engine) SnapshotReader() (*SnapshotReader, error) {
	var reader *C.requite_snapshot_reader
	var size C.size_t
	var sequence C.uint64_t
	err := e.use(func(engine *C.requite_engine) error {
		var fault C.requite_error
		return check(C.requite_engine_snapshot_reader(engine, &size, &sequence, &reader, &fault), &fault)
	})
	if err != nil {
		return nil, err
	}
	free := func(reader *C.requite_snapshot_reader) { C.requite_snapshot_reader_free(reader) }
	return &SnapshotReader{own(reader, free), int64(size), uint64(sequence)}, nil
}

// Size is that of the whole snapshot, in bytes.
func (r *SnapshotReader) Size() int64 { return r.size }

// Sequence is the number of the latest change that the snapshot holds.
func (r *SnapshotReader) Sequence() uint64 { return r.sequence }

// Read gives the next bytes, or [io.EOF]. After [ErrOutOfMemory] the engine is whole, but this
// snapshot is lost.
func (r *SnapshotReader) Read(part []byte) (int, error) {
	if r == nil {
		return 0, ErrClosed
	}
	var length C.size_t
	err := r.handle.use(func(reader *C.requite_snapshot_reader) error {
		var fault C.requite_error
		status := C.requite_snapshot_reader_read(reader, octets(part), C.size_t(len(part)), &length, &fault)
		return check(status, &fault)
	})
	if err == nil && length == 0 && len(part) > 0 {
		return 0, io.EOF
	}
	return int(length), err
}

// Close frees the reader, whether or not it was read to its end. Closing again is harmless.
func (r *SnapshotReader) Close() error {
	if r == nil {
		return nil
	}
	return r.handle.close()
}

// Restore makes an engine with the rules and state of a snapshot, open tickets included. Nil
// options mean every default.
//
// It gives [ErrDamaged], [ErrTruncated], [ErrNewerVersion], [ErrTooLarge] and [ErrOutOfMemory].
func Restore(snapshot []byte, options *Options) (*Engine, error) {
	var engine *C.requite_engine
	var fault C.requite_error
	status := C.requite_engine_restore(octets(snapshot), C.size_t(len(snapshot)), options.toC(),
		&engine, &fault)
	return ownEngine(engine, check(status, &fault))
}
