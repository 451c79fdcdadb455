package peer

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// Command is one call of a ppsp-pipe program, of this release or another.
type Command struct {
	Program string
	Args    []string
	Input   io.Reader // if not nil, it reaches the program through a pipe
	Output  string    // the file that gets the answers
}

// Outcome is what a Command cost.
type Outcome struct {
	Total time.Duration // from its start to its end
	// Answering is the program's own time for the questions: without loading the
	// graph, building an index or writing the output.
	Answering  time.Duration
	PeakMemory float64 // bytes; 0 if the system does not tell
}

// memoryPoll is how often a command's peak memory is read. The figure that the
// system gives at the end would include that of the process that started it.
const memoryPoll = 20 * time.Millisecond

// Run runs the command, with --stats added.
func (c Command) Run(ctx context.Context) (Outcome, error) {
	output, err := os.Create(c.Output)
	if err != nil {
		return Outcome{}, err
	}
	defer func() { _ = output.Close() }() // Only the program writes to it.
	var said bytes.Buffer
	command := exec.CommandContext(ctx, c.Program, c.Args...)
	command.Args = append(command.Args, "--stats")
	command.Stdin = c.Input
	command.Stdout = output
	command.Stderr = &said

	start := time.Now()
	if err := command.Start(); err != nil {
		return Outcome{}, err
	}
	peak, err := waitAndWatch(command)
	total := time.Since(start)
	if err != nil {
		return Outcome{}, fmt.Errorf("%s: %w: %s", c.Program, err, lastLine(said.String()))
	}
	var stats struct {
		Query float64 `json:"query_seconds"`
		Index float64 `json:"index_seconds"`
	}
	if err := json.Unmarshal([]byte(lastLine(said.String())), &stats); err != nil {
		return Outcome{}, fmt.Errorf("%s does not answer --stats as ppsp-pipe does: %w", c.Program, err)
	}
	return Outcome{total, max(seconds(stats.Query-stats.Index), time.Microsecond), peak}, nil
}

func waitAndWatch(command *exec.Cmd) (peak float64, err error) {
	ended := make(chan error)
	go func() { ended <- command.Wait() }()
	poll := time.NewTicker(memoryPoll)
	defer poll.Stop()
	for {
		select {
		case err := <-ended:
			return peak, err
		case <-poll.C:
			now, _ := PeakMemory(command.Process.Pid) // It may just have ended.
			peak = max(peak, now)
		}
	}
}

// PeakMemory returns the most bytes that a process has had resident, mapped files
// included. It needs Linux.
func PeakMemory(pid int) (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		return 0, err
	}
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes float64
	if _, err := fmt.Sscan(rest, &kibibytes); err != nil {
		return 0, fmt.Errorf("the status of a process has no VmHWM: %w", err)
	}
	return kibibytes * 1024, nil
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// Distances reads a block of the command's CSV output: the given number of rows
// after the header, and of each the given number of cells after the first skip.
func (c Command) Distances(rows, skip, cells int) ([]float64, error) {
	file, err := os.Open(c.Output)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	lines := bufio.NewScanner(file)
	lines.Buffer(nil, math.MaxInt32)
	lines.Scan() // the header
	distances := make([]float64, 0, rows*cells)
	for row := 0; row < rows && lines.Scan(); row++ {
		fields := strings.SplitN(lines.Text(), ",", skip+cells+1)
		if len(fields) < skip+cells {
			break
		}
		for _, field := range fields[skip : skip+cells] {
			distance, err := strconv.ParseFloat(field, 64)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", c.Program, err)
			}
			distances = append(distances, distance)
		}
	}
	if len(distances) < rows*cells {
		return nil, errors.Join(fmt.Errorf("%s gave %d of %d distances", c.Program, len(distances), rows*cells), lines.Err())
	}
	return distances, nil
}

// Sum stands for a list of distances, so that programs can be compared by it.
type Sum struct {
	Total       float64 // of the finite ones
	Unreachable int
}

// SumOf returns the Sum of some distances.
func SumOf(distances []float64) (sum Sum) {
	for _, distance := range distances {
		if distance == inf {
			sum.Unreachable++
		} else {
			sum.Total += distance
		}
	}
	return sum
}
