package requite

/*
#cgo noescape requite_engine_take_events
#cgo nocallback requite_engine_take_events
#cgo noescape requite_engine_apply_event
#cgo nocallback requite_engine_apply_event
#include <requite.h>
*/
import "C"

import "slices"

// TakeEvents appends to log the records of all changes up to the call, oldest first. The engine
// must have [Options.KeepEvents].
//
// Each record goes to one caller, so take and store them under one lock of your own.
func (e *Engine) TakeEvents(log []byte) ([]byte, error) {
	totals, err := e.Totals()
	if err != nil {
		return log, err
	}
	err = e.use(func(engine *C.requite_engine) error {
		var fault C.requite_error
		var length C.size_t
		err := fill(totals.EventBytes, &fault, func(room int) C.requite_status {
			log = slices.Grow(log, room)
			free := log[len(log):cap(log)]
			return C.requite_engine_take_events(engine, octets(free), C.size_t(len(free)), &length, &fault)
		})
		if err == nil {
			log = log[:len(log)+int(length)]
		}
		return err
	})
	return log, err
}

// AppliedEvent is what [Engine.ApplyEvent] did with a record.
type AppliedEvent struct {
	// Length is the record's size in bytes: the next one starts there.
	Length   int
	Sequence uint64
	// Fresh is false if the engine was past the record already, and nothing changed.
	Fresh bool
}

// ApplyEvent applies the record that log starts with. One that the engine is past does no harm.
//
// It gives [ErrTruncated], as the last record of a log may after a crash, and [ErrDamaged],
// [ErrNewerVersion] and [ErrOutOfOrder].
func (e *Engine) ApplyEvent(log []byte) (AppliedEvent, error) {
	applied := C.requite_applied_event{struct_size: C.sizeof_requite_applied_event}
	err := e.use(func(engine *C.requite_engine) error {
		var fault C.requite_error
		status := C.requite_engine_apply_event(engine, octets(log), C.size_t(len(log)), &applied, &fault)
		return check(status, &fault)
	})
	return AppliedEvent{int(applied.length), uint64(applied.sequence), applied.fresh != 0}, err
}
