// Package fleet runs a cluster on one machine, for the benchmark: a NATS server
// in this process, and workers in processes of their own. A Fleet is for one
// goroutine at a time.
package fleet

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/peer"
)

// Fleet is a server on loopback, and its workers.
type Fleet struct {
	*cluster.Server
	workers []*exec.Cmd
}

// Start runs "program worker FILE" on one core for each file, and returns once
// they are all ready.
func Start(ctx context.Context, program string, files []string) (*Fleet, error) {
	server, err := cluster.Embed("127.0.0.1:0", "")
	if err != nil {
		return nil, err
	}
	f := &Fleet{Server: server}
	for _, file := range files {
		if err := f.add(exec.CommandContext(ctx, program, "worker", file, "--index", "never", "--nats", server.URL())); err != nil {
			f.Close()
			return nil, fmt.Errorf("starting a worker: %w", err)
		}
	}
	return f, nil
}

func (f *Fleet) add(worker *exec.Cmd) error {
	worker.Env = append(os.Environ(), "GOMAXPROCS=1")
	log, err := worker.StderrPipe()
	if err != nil {
		return err
	}
	if err := worker.Start(); err != nil {
		return err
	}
	f.workers = append(f.workers, worker)
	var last string
	lines := bufio.NewScanner(log)
	for lines.Scan() {
		last = lines.Text()
		if strings.Contains(last, "ready, with") {
			return log.Close() // A worker goes on without a reader.
		}
	}
	return fmt.Errorf("it ended with %q", last)
}

// Dial returns a client of the workers, which must hold g.
func (f *Fleet) Dial(ctx context.Context, g *graph.Graph) (*cluster.Client, error) {
	return cluster.Dial(ctx, cluster.Config{URL: f.URL(), Timeout: time.Minute}, g)
}

// PeakMemory returns the peer.PeakMemory of each worker.
func (f *Fleet) PeakMemory() ([]float64, error) {
	peaks := make([]float64, len(f.workers))
	for i, worker := range f.workers {
		peak, err := peer.PeakMemory(worker.Process.Pid)
		if err != nil {
			return nil, err
		}
		peaks[i] = peak
	}
	return peaks, nil
}

// Close ends the workers and the server.
func (f *Fleet) Close() {
	for _, worker := range f.workers {
		_ = worker.Process.Kill() // It may have ended already.
		_ = worker.Wait()
	}
	_ = f.Server.Close() // At worst a temporary folder stays.
}
