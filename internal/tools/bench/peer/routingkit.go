package peer

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"os/exec"
	"strings"
	"time"
)

// RoutingKitLimit is the distance that RoutingKit takes for infinity.
const RoutingKitLimit = math.MaxInt32

// RoutingKit is a running program that answers with the RoutingKit library, and
// times itself. docs/benchmark.md says what it reads and prints.
type RoutingKit struct {
	// Preparation is the time that it took to read the graph and build its hierarchy.
	Preparation time.Duration

	command *exec.Cmd
	in      io.Writer
	out     *bufio.Reader
	errors  bytes.Buffer
}

// StartRoutingKit runs the program on a DIMACS file, and waits until it is ready.
// The process ends with ctx, or with Close.
func StartRoutingKit(ctx context.Context, program, graph string) (*RoutingKit, error) {
	r := &RoutingKit{command: exec.CommandContext(ctx, program, graph)}
	r.command.Stderr = &r.errors
	r.command.WaitDelay = time.Second
	in, err := r.command.StdinPipe()
	if err != nil {
		return nil, err
	}
	out, err := r.command.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := r.command.Start(); err != nil {
		return nil, err
	}
	r.in, r.out = in, bufio.NewReader(out)
	r.Preparation, _, err = r.reply()
	if err != nil {
		return nil, err
	}
	return r, nil
}

// Ask sends a request: its name, and then its files.
func (r *RoutingKit) Ask(request ...string) (time.Duration, Sum, error) {
	// If the program has ended, reading says why.
	_, _ = fmt.Fprintln(r.in, strings.Join(request, "\t"))
	return r.reply()
}

func (r *RoutingKit) reply() (time.Duration, Sum, error) {
	var took float64
	var sum Sum
	if _, err := fmt.Fscanln(r.out, &took, &sum.Total, &sum.Unreachable); err != nil {
		r.Close()
		return 0, Sum{}, fmt.Errorf("%s did not print its seconds, sum and unreachable count: %w %s", r.command.Args[0], err, lastLine(r.errors.String()))
	}
	return seconds(took), sum, nil
}

// Close ends the process.
func (r *RoutingKit) Close() { stop(r.command) }

func stop(command *exec.Cmd) {
	_ = command.Process.Kill() // It may have ended already,
	_ = command.Wait()         // and how it ended says nothing.
}
