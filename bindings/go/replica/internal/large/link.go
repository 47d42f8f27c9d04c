package main

import (
	"net"
	"sync"
	"time"
)

// A wire is one direction of a link, which all connections share.
type wire struct {
	bytesPerSecond float64

	lock   sync.Mutex
	freeAt time.Time
}

// carry returns once so many bytes have had their time on the wire.
func (w *wire) carry(bytes int) {
	// A sleep that ran over is made up for, but a long idle time is not.
	const slack = 2 * time.Millisecond
	w.lock.Lock()
	if earliest := time.Now().Add(-slack); w.freeAt.Before(earliest) {
		w.freeAt = earliest
	}
	w.freeAt = w.freeAt.Add(time.Duration(float64(bytes) / w.bytesPerSecond * float64(time.Second)))
	arrival := w.freeAt
	w.lock.Unlock()
	time.Sleep(time.Until(arrival))
}

func (w *wire) relay(to, from net.Conn) {
	defer to.Close()
	for part := make([]byte, 64<<10); ; {
		length, err := from.Read(part)
		if err != nil {
			return
		}
		w.carry(length)
		if _, err := to.Write(part[:length]); err != nil {
			return
		}
	}
}

// slowLink gives a loopback address that leads to the server, at this speed each way.
func slowLink(server string, bytesPerSecond float64) string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	up, down := &wire{bytesPerSecond: bytesPerSecond}, &wire{bytesPerSecond: bytesPerSecond}
	go func() {
		for {
			near, far := must(listener.Accept()), must(net.Dial("tcp", server))
			go up.relay(far, near)
			go down.relay(near, far)
		}
	}()
	return listener.Addr().String()
}
