// Backend serves one market over HTTP, on loopback. Alone, it keeps its state in a snapshot file.
// With -redis it is one of many replicas. docs/go.md lists the routes.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"net"
	"net/http"
	"net/netip"
	"os"
	"os/signal"
	"syscall"
	"time"

	"requite"
)

type settings struct {
	listen, snapshot, redis, market string
	limit                           uint
}

func main() {
	var s settings
	flag.StringVar(&s.listen, "listen", "127.0.0.1:8080", "a loopback address; port 0 picks a free one")
	flag.StringVar(&s.snapshot, "snapshot", "market.snapshot", "the file that is read at start and written at shutdown")
	flag.StringVar(&s.redis, "redis", "", "run as a replica on the Redis at this host:port, with no snapshot file")
	flag.StringVar(&s.market, "market", "example", "the market's name in Redis")
	flag.UintVar(&s.limit, "limit", 10, "the most that a customer is shown; 0 is no limit")
	flag.Parse()
	if flag.NArg() > 0 {
		log.Fatalf("unexpected argument %q: see -help", flag.Arg(0))
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if err := run(ctx, s, func(url string) { log.Println("listening on", url) }); err != nil {
		log.Fatal(err)
	}
}

// run serves until the context ends.
func run(ctx context.Context, s settings, ready func(url string)) (err error) {
	if address, err := netip.ParseAddrPort(s.listen); err != nil || !address.Addr().IsLoopback() {
		return fmt.Errorf("-listen %q is not a loopback address with a port: this example checks no caller", s.listen)
	}
	listener, err := net.Listen("tcp", s.listen)
	if err != nil {
		return err
	}
	defer listener.Close()

	var market market
	if config := (requite.Config{CustomerLimit: uint32(min(s.limit, math.MaxInt32))}); s.redis != "" {
		market, err = joinShared(ctx, s.redis, s.market, config)
	} else {
		market, err = openEmbedded(s.snapshot, config)
	}
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, market.Close()) }()

	server := &http.Server{Handler: routes(market), ReadTimeout: 10 * time.Second}
	failed := make(chan error, 1)
	tidy(ctx, market)
	go func() { failed <- server.Serve(listener) }()
	ready("http://" + listener.Addr().String())
	for everyMinute := time.Tick(time.Minute); ; {
		select {
		case <-everyMinute:
			tidy(ctx, market)
		case err := <-failed:
			return err
		case <-ctx.Done():
			grace, cancel := context.WithTimeout(context.Background(), 10*time.Second)
			defer cancel()
			return server.Shutdown(grace)
		}
	}
}

// tidy moves the market's clock on, and lets go of what is old.
func tidy(ctx context.Context, market market) {
	const minute, day = 60, 24 * 60 * 60
	now := uint64(time.Now().Unix())
	err := market.SetTime(ctx, now)
	if err == nil {
		_, err = market.Expire(ctx,
			requite.Expiry{OffersBefore: now - 10*minute, RequestsBefore: now - day, AgentsBefore: now - 30*day})
	}
	if err != nil {
		log.Println("expiry is put off:", err)
	}
}
