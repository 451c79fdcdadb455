package peer

import (
	"bufio"
	"bytes"
	"context"
	_ "embed" // for the script
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"time"
)

//go:embed serve.py
var script string

// ErrNotInstalled means that no interpreter could import a library.
var ErrNotInstalled = errors.New("not installed")

// Python is a Library in an interpreter of its own, which sleeps between calls.
type Python struct {
	Version string

	command  *exec.Cmd
	in       io.Writer
	out      *bufio.Reader
	errors   bytes.Buffer
	vertices int
}

// StartPython gives g to the library "scipy" or "igraph", in the first of the
// interpreters that has it. The process ends with ctx, or with Close.
func StartPython(ctx context.Context, interpreters []string, library string, g *Graph) (*Python, error) {
	var reasons []string
	for _, interpreter := range interpreters {
		p := &Python{vertices: g.Vertices()}
		if err := p.start(ctx, interpreter, library); err != nil {
			reasons = append(reasons, err.Error())
			continue
		}
		r := g.simple()
		sizes := []int64{int64(p.vertices), int64(len(r.heads))}
		err := errors.Join(p.send(sizes), p.send(r.offsets), p.send(r.heads), p.send(r.wide))
		if err != nil {
			return nil, p.failure(err)
		}
		return p, nil
	}
	return nil, fmt.Errorf("%w (%s)", ErrNotInstalled, strings.Join(reasons, "; "))
}

func (p *Python) start(ctx context.Context, interpreter, library string) error {
	// The first statement keeps files in the current folder from being imported.
	p.command = exec.CommandContext(ctx, interpreter, "-c", "import sys; sys.path = [p for p in sys.path if p]\n"+script, library)
	p.command.Stderr = &p.errors
	p.command.WaitDelay = time.Second
	in, err := p.command.StdinPipe()
	if err != nil {
		return err
	}
	p.in = in
	out, err := p.command.StdoutPipe()
	if err != nil {
		return err
	}
	if err := p.command.Start(); err != nil {
		return err
	}
	p.out = bufio.NewReader(out)
	version, err := p.out.ReadString('\n')
	if err != nil {
		return p.failure(err)
	}
	p.Version = strings.TrimSpace(version)
	return nil
}

func (p *Python) send(numbers any) error { return binary.Write(p.in, binary.LittleEndian, numbers) }

// failure ends the process, and returns its last words, or else err.
func (p *Python) failure(err error) error {
	p.Close()
	if text := lastLine(p.errors.String()); text != "" {
		err = errors.New(text)
	}
	return fmt.Errorf("%s: %w", p.command.Args[0], err)
}

// Close ends the process.
func (p *Python) Close() { stop(p.command) }

// SSSP returns the distance of every vertex.
func (p *Python) SSSP(source uint32) ([]float64, time.Duration, error) {
	return p.ask(int64(source), -1, p.vertices)
}

// Pair returns one distance. SciPy cannot stop at a target, so it finds them all.
func (p *Python) Pair(source, target uint32) (float64, time.Duration, error) {
	distances, took, err := p.ask(int64(source), int64(target), 1)
	if err != nil {
		return 0, 0, err
	}
	return distances[0], took, nil
}

func (p *Python) ask(source, target int64, count int) ([]float64, time.Duration, error) {
	answer := make([]float64, 1+count)
	err := p.send([]int64{source, target})
	if err == nil {
		err = binary.Read(p.out, binary.LittleEndian, answer)
	}
	if err != nil {
		return nil, 0, p.failure(err)
	}
	return answer[1:], seconds(answer[0]), nil
}
