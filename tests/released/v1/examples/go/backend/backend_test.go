package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"requite/internal/redistest"
)

const guest = `{"customer": 7, "candidates": [101, 102, 103], "weights": [3, 1, 0.8], "weights_back": [0.1, 2, 1.5]}`

func alone(t *testing.T) settings {
	return settings{listen: "127.0.0.1:0", snapshot: filepath.Join(t.TempDir(), "snapshot"), limit: 2}
}

type service struct {
	t    *testing.T
	url  string
	stop func()
}

func start(t *testing.T, s settings) service {
	ctx, cancel := context.WithCancel(context.Background())
	urls, ended := make(chan string), make(chan error, 1)
	go func() { ended <- run(ctx, s, func(url string) { urls <- url }) }()
	started := service{t: t, stop: sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})}
	select {
	case started.url = <-urls:
		t.Cleanup(started.stop)
	case err := <-ended:
		t.Fatal(err)
	}
	return started
}

// send is a POST, or a GET if there is no body.
func (s service) send(path, body string) (int, object) {
	s.t.Helper()
	get := func() (*http.Response, error) {
		return http.Post(s.url+path, "application/json", strings.NewReader(body))
	}
	if body == "" {
		get = func() (*http.Response, error) { return http.Get(s.url + path) }
	}
	response, err := get()
	if err != nil {
		s.t.Fatal(err)
	}
	defer response.Body.Close()
	var result object
	if err := json.NewDecoder(response.Body).Decode(&result); err != nil {
		s.t.Fatal(err)
	}
	return response.StatusCode, result
}

// want sends until the answer has this status and text, as a replica may be behind or slow.
func (s service) want(path, body string, status int, text string) object {
	s.t.Helper()
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		got, result := s.send(path, body)
		if got == status && strings.Contains(fmt.Sprint(result), text) {
			return result
		}
		if time.Now().After(deadline) {
			s.t.Fatalf("%s %s gave %d %v, want %d with %q", path, body, got, result, status, text)
		}
	}
}

func choice(offer object, chosen int) string {
	return fmt.Sprintf(`{"ticket": %q, "chosen": %d}`, offer["ticket"], chosen)
}

func TestATicketOutlivesARestart(t *testing.T) {
	s := alone(t)
	first := start(t, s)
	offer := first.want("/offer", guest, 200, "shown:[102 103]")
	first.stop()

	again := start(t, s)
	again.want("/choose", choice(offer, 102), 200, "requested")
	again.want("/choose", choice(again.want("/offer", `{"supplier": 102}`, 200, "shown:[7]"), 7), 200, "matched")
	again.want("/status", "", 200, "matches:1")
	again.want("/reopen", `{"supplier": 102}`, 200, "changed:true")
	empty := again.want("/offer", `{"supplier": 102}`, 200, "no requests")
	again.want("/decline", fmt.Sprintf(`{"ticket": %q}`, empty["ticket"]), 200, "")
}

func TestBadRequestsAreNamed(t *testing.T) {
	s := start(t, alone(t))
	offer := s.want("/offer", guest, 200, "")
	s.want("/offer", `{"customer": 1, "candidates": [1]}`, 400, "equally long")
	s.want("/offer", `{"customer": 1, "candidates": [1], "weights": [-1], "weights_back": [1]}`, 400, "weights[0]")
	s.want("/offer", `{"customer": 1, "supplier": 1}`, 400, "either")
	s.want("/offer", `{"costumer": 1}`, 400, "costumer")
	s.want("/offer", `{"customer": 1} {}`, 400, "follows")
	s.want("/choose", `{"ticket": "1"}`, 400, "missing")
	s.want("/choose", `{"ticket": "0", "chosen": 1}`, 404, "unknown")
	s.want("/choose", choice(offer, 101), 400, "not shown")
	s.want("/choose", choice(offer, 102), 200, "requested")
	s.want("/choose", choice(offer, 103), 409, "already used")
	s.want("/offer", guest, 409, "reopen")
}

func TestItRefusesToStartRatherThanLoseState(t *testing.T) {
	damaged, otherLimit, unwritable := alone(t), alone(t), alone(t)
	if err := os.WriteFile(damaged.snapshot, []byte("not a snapshot, but a note worth keeping"), 0o600); err != nil {
		t.Fatal(err)
	}
	start(t, otherLimit).stop()
	otherLimit.limit++
	unwritable.snapshot = filepath.Join(unwritable.snapshot, "no", "folder")
	for text, s := range map[string]settings{
		damaged.snapshot: damaged, "-limit 2": otherLimit, "cannot be written": unwritable, "loopback": {listen: "nowhere"},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		if err := run(ctx, s, func(string) { cancel() }); err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v, want %q", err, text)
		}
		cancel()
	}
	if kept, _ := os.ReadFile(damaged.snapshot); !strings.HasSuffix(string(kept), "keeping") {
		t.Error("the file was overwritten")
	}
}

func TestReplicasShareTicketsThroughAnOutage(t *testing.T) {
	server, s := redistest.ForTest(t, redistest.Durable...), alone(t)
	s.redis, s.market = server.Addr, "city"
	first, other := start(t, s), start(t, s)
	server.Kill()
	offer := first.want("/offer", guest, 200, "shown:[102 103]")
	other.want("/choose", choice(offer, 102), 503, "unavailable")
	if err := server.Restart(); err != nil {
		t.Fatal(err)
	}
	other.want("/choose", choice(offer, 102), 200, "requested")
	other.want("/choose", choice(first.want("/offer", `{"supplier": 102}`, 200, "shown:[7]"), 7), 200, "matched")
	start(t, s).want("/status", "", 200, "matches:1")
	if _, err := os.Stat(s.snapshot); err == nil {
		t.Error("a replica wrote a snapshot file")
	}
}
