// Package redistest runs a real redis-server on loopback, for tests and benchmarks.
package redistest

import (
	"bufio"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// Durable is the settings under which Redis loses nothing that it has acknowledged.
var Durable = []string{"--appendonly", "yes", "--appendfsync", "always"}

// endWithParent keeps a test that panics from leaving its server behind, where the system can.
var endWithParent *syscall.SysProcAttr

// A Server keeps its address and its files through restarts.
type Server struct {
	Addr string
	// Dir holds its files.
	Dir      string
	settings []string
	process  *exec.Cmd
	exited   chan struct{}
}

// Missing tells why no server can be started, or is nil.
func Missing() error {
	if _, err := exec.LookPath("redis-server"); err != nil {
		return errors.New("redis-server is needed and was not found")
	}
	return nil
}

// ForTest starts a server that ends with the test. Without redis-server it skips the test, or fails
// it if REQUITE_NEED_REDIS is set.
func ForTest(t testing.TB, settings ...string) *Server {
	t.Helper()
	if err := Missing(); err != nil {
		if os.Getenv("REQUITE_NEED_REDIS") != "" {
			t.Fatal(err)
		}
		fmt.Printf("skipped: %s: %v\n", t.Name(), err)
		t.SkipNow()
	}
	server, err := Start(t.TempDir(), settings...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Kill)
	return server
}

// Start starts a server on a free port, with its files in dir.
func Start(dir string, settings ...string) (server *Server, err error) {
	// Another process may take the port before the server does.
	for range 3 {
		var port string
		if port, err = FreePort(); err != nil {
			break
		}
		server = &Server{Addr: "127.0.0.1:" + port, Dir: dir}
		server.settings = append([]string{"--bind", "127.0.0.1", "--port", port, "--dir", dir,
			"--save", "", "--logfile", "redis.log"}, settings...)
		if err = server.Restart(); err == nil {
			return server, nil
		}
	}
	return nil, err
}

// FreePort is a loopback port that nobody listens on.
func FreePort() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	defer listener.Close()
	return strconv.Itoa(listener.Addr().(*net.TCPAddr).Port), nil
}

// Kill ends the server with no chance to save anything.
func (s *Server) Kill() {
	if s.process != nil {
		s.process.Process.Kill()
		<-s.exited
		s.process = nil
	}
}

// Restart kills the server if it runs, starts it, and waits until it has loaded its files.
func (s *Server) Restart() error {
	s.Kill()
	process, exited := exec.Command("redis-server", s.settings...), make(chan struct{})
	process.SysProcAttr = endWithParent
	if err := process.Start(); err != nil {
		return err
	}
	s.process, s.exited = process, exited
	go func() {
		process.Wait()
		close(exited)
	}()
	for deadline := time.After(time.Minute); !s.isReady(); {
		select {
		case <-time.After(10 * time.Millisecond):
			continue
		case <-exited:
		case <-deadline:
		}
		s.Kill()
		return fmt.Errorf("redis-server did not start:\n%s", s.log())
	}
	return nil
}

// isReady reads this process's own log line, since an answer on the port could be another's.
func (s *Server) isReady() bool {
	lines := bufio.NewScanner(strings.NewReader(s.log()))
	for own := fmt.Sprint(s.process.Process.Pid, ":"); lines.Scan(); {
		if strings.HasPrefix(lines.Text(), own) && strings.Contains(lines.Text(), "Ready to accept") {
			return true
		}
	}
	return false
}

func (s *Server) log() string {
	log, _ := os.ReadFile(filepath.Join(s.Dir, "redis.log"))
	return string(log)
}
