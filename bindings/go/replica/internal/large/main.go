// Large starts, opens, saves and trims a large market through a slow link, with a default client.
// It fails if a call fails, if Redis drops its standby, or if a command holds Redis for too long.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"

	"requite"
	"requite/internal/crowded"
	"requite/internal/redistest"
	"requite/replica"
)

const (
	megabyte       = 1e6
	longestCommand = 50 * time.Millisecond
	keys           = "requite:{large}:"
)

var (
	size  = flag.Float64("size", 300, "the market's snapshot, in MB")
	speed = flag.Float64("speed", 20, "the link's speed each way, in MB a second")
	ctx   = context.Background()
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func main() {
	flag.Parse()
	if err := redistest.Missing(); err != nil {
		fmt.Println("skipped: the large market's benchmark:", err)
	} else if err := run(); err != nil {
		log.Fatal(err)
	}
}

func startRedis(settings ...string) (address string, stop func()) {
	dir := must(os.MkdirTemp("", "requite-large"))
	server := must(redistest.Start(dir, settings...))
	return server.Addr, func() {
		server.Kill()
		os.RemoveAll(dir)
	}
}

func run() error {
	primary, stop := startRedis(append(redistest.Durable, "--repl-diskless-sync-delay", "0",
		"--slowlog-log-slower-than", "500", "--slowlog-max-len", "1000000")...)
	defer stop()
	host, port, _ := strings.Cut(primary, ":")
	_, stop = startRedis("--replicaof", host, port)
	defer stop()
	direct := redis.NewClient(&redis.Options{Addr: primary})
	client := redis.NewClient(&redis.Options{Addr: slowLink(primary, *speed*megabyte)})

	seed := snapshotOf(*size * megabyte)
	fmt.Printf("A snapshot of %.0f MB, through %.0f MB/s, to a Redis with appendfsync always and a standby.\n",
		float64(len(seed))/megabyte, *speed)
	must(direct.Wait(ctx, 1, time.Minute).Result())
	must(direct.Do(ctx, "SLOWLOG", "RESET").Result())

	// Snapshots then follow each other about as fast as the link can take them.
	often := time.Duration(24 / *speed * float64(time.Second))
	start := time.Now()
	saver := must(replica.Open(ctx, client, "large", crowded.Rules,
		&replica.Options{Seed: seed, Upgrade: true, CheckEvery: often}))
	defer saver.Close()
	fmt.Printf("start the market      %6.1f s\n", time.Since(start).Seconds())
	start = time.Now()
	other := must(replica.Open(ctx, client, "large", crowded.Rules, nil))
	defer other.Close()
	fmt.Printf("open another replica  %6.1f s\n", time.Since(start).Seconds())

	if err := serveUntilTrimmed(direct, saver, other); err != nil {
		return err
	}
	for _, r := range []*replica.Replica{saver, other} {
		if status := r.Status(); status.Err != nil || status.Reloads+status.Divergences > 0 {
			return fmt.Errorf("a replica has %+v", status)
		}
	}
	return report(direct)
}

// snapshotOf is that of a market in which ten customers wait on each supplier.
func snapshotOf(bytes float64) []byte {
	engine := must(requite.New(crowded.Rules, nil))
	defer engine.Close()
	for id := uint64(1 << 32); id%1024 != 0 || float64(must(engine.Totals()).SnapshotBytes) < bytes; id++ {
		must(engine.Request(requite.Customer(id), id/10, 1))
	}
	return must(engine.Snapshot())
}

// serveUntilTrimmed makes offers and choices on the replicas in turn, until the stream has lost its start.
func serveUntilTrimmed(direct *redis.Client, replicas ...*replica.Replica) error {
	arrivals, first := crowded.Scattered(64, 100, 10_000), oldestID(direct)
	var offer requite.Offer
	var longestOffer, longestChoice time.Duration
	var uploadSince time.Time
	for turn, start := 0, time.Now(); oldestID(direct) == first; turn++ {
		if time.Since(start) > 10*time.Minute {
			return fmt.Errorf("the stream was not trimmed: %+v", replicas[0].Status())
		}
		r, arrival := replicas[turn%len(replicas)], arrivals[turn%len(arrivals)]
		arrival.Agent.ID = uint64(turn)
		began := time.Now()
		must(0, r.Offer(arrival, &offer))
		offered := time.Now()
		if _, err := r.Choose(ctx, offer.Ticket, offer.Shown[0]); err != nil {
			return err
		}
		longestOffer, longestChoice = max(longestOffer, offered.Sub(began)), max(longestChoice, time.Since(offered))

		switch isUploading := must(direct.Exists(ctx, keys+"upload").Result()) == 1; {
		case isUploading && uploadSince.IsZero():
			uploadSince = time.Now()
		case !isUploading && !uploadSince.IsZero():
			fmt.Printf("save                  %6.1f s\n", time.Since(uploadSince).Seconds())
			uploadSince = time.Time{}
		}
		time.Sleep(10 * time.Millisecond)
	}
	if !uploadSince.IsZero() {
		fmt.Printf("save                  %6.1f s\n", time.Since(uploadSince).Seconds())
	}
	fmt.Printf("The stream is trimmed. Meanwhile the longest offer took %v, and the longest choice %v.\n",
		longestOffer.Round(10*time.Microsecond), longestChoice.Round(time.Millisecond))
	return nil
}

func oldestID(direct *redis.Client) string {
	return must(direct.XRangeN(ctx, keys+"stream", "-", "+", 1).Result())[0].ID
}

func report(direct *redis.Client) error {
	info := direct.InfoMap(ctx)
	peak := must(strconv.ParseFloat(info.Item("Memory", "used_memory_peak"), 64))
	commands := append(must(direct.SlowLogGet(ctx, 1_000_000).Result()), redis.SlowLog{Args: []string{"none"}})
	slices.SortFunc(commands, func(a, b redis.SlowLog) int { return cmp.Compare(b.Duration, a.Duration) })
	slowest := commands[0]
	fmt.Printf("Redis's memory peaked at %.0f MB. Its slowest commands, in time on the clock:\n", peak/megabyte)
	for _, command := range commands[:min(3, len(commands))] {
		fmt.Printf("%10v  %.40q\n", command.Duration, command.Args[:min(4, len(command.Args))])
	}
	if info.Item("Replication", "connected_slaves") != "1" || info.Item("Stats", "sync_full") != "1" {
		return fmt.Errorf("the standby was dropped: %v", info.Val()["Replication"])
	}
	if slowest.Duration > longestCommand {
		return fmt.Errorf("a command took over %v", longestCommand)
	}
	return nil
}
