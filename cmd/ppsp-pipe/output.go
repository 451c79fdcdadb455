package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"time"
	"unicode"

	"go.uber.org/atomic"
)

const (
	// lastWait is how long a write may stay blocked once the run has to end.
	lastWait = 500 * time.Millisecond
	// atomicBytes is the most that a pipe on Linux takes whole or not at all.
	atomicBytes = 4096
)

// errOutputClosed means that the reader of standard output has had enough.
var errOutputClosed = errors.New("standard output is closed")

// stream is standard output or error, where a reader that has stalled cannot keep
// the run from ending.
type stream struct {
	file   *os.File
	isPipe bool
	// ending is done once the run has to end. Its cause is the error of a write that
	// is then abandoned.
	ending    context.Context
	abandoned atomic.Bool
}

// newStream returns the writer for a standard file.
func newStream(ending context.Context, file *os.File) io.Writer {
	info, err := file.Stat()
	if err != nil || info.Mode().IsRegular() {
		return file
	}
	return &stream{file: file, isPipe: info.Mode()&os.ModeNamedPipe != 0, ending: ending}
}

// Write waits for a write on another goroutine, since a blocked one cannot be undone.
func (s *stream) Write(p []byte) (int, error) {
	if s.abandoned.Load() {
		return 0, context.Cause(s.ending)
	}
	var written atomic.Int64
	done := make(chan error, 1)
	go func() { done <- s.send(p, &written) }()
	select {
	case err := <-done:
		return int(written.Load()), err
	case <-s.ending.Done():
	}
	select {
	case err := <-done:
		return int(written.Load()), err
	case <-time.After(lastWait):
		s.abandoned.Store(true)
		return int(written.Load()), context.Cause(s.ending)
	}
}

// send gives a pipe a few whole lines at a time, so that it holds no part of a
// line if the rest is abandoned.
func (s *stream) send(p []byte, written *atomic.Int64) error {
	for len(p) > 0 && !s.abandoned.Load() {
		size := len(p)
		if s.isPipe {
			size = wholeLines(p)
		}
		n, err := s.file.Write(p[:size])
		written.Add(int64(n))
		if isBrokenPipe(err) {
			return errOutputClosed
		}
		if err != nil {
			return err
		}
		p = p[size:]
	}
	return nil
}

// wholeLines returns the length of the lines that fit in atomicBytes, or else of
// the first line.
func wholeLines(p []byte) int {
	if len(p) <= atomicBytes {
		return len(p)
	}
	if last := bytes.LastIndexByte(p[:atomicBytes], '\n'); last >= 0 {
		return last + 1
	}
	if first := bytes.IndexByte(p, '\n'); first >= 0 {
		return first + 1
	}
	return len(p)
}

func isBrokenPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // on Windows
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}

// wholeRecords passes on CSV in whole records, however its writer cuts it.
type wholeRecords struct {
	out    io.Writer
	held   []byte // the start of a record
	quoted bool   // at the end of held
}

func (w *wholeRecords) Write(p []byte) (int, error) {
	end := 0 // of the last whole record in held
	for i, c := range p {
		switch {
		case c == '"':
			w.quoted = !w.quoted
		case c == '\n' && !w.quoted:
			end = len(w.held) + i + 1
		}
	}
	w.held = append(w.held, p...)
	if _, err := w.out.Write(w.held[:end]); err != nil {
		return 0, err
	}
	w.held = append(w.held[:0], w.held[end:]...)
	return len(p), nil
}

// terminal shows the control characters in users' text, which it would otherwise obey.
type terminal struct{ out io.Writer }

func (t terminal) Write(p []byte) (int, error) {
	if _, err := io.WriteString(t.out, printable(string(p))); err != nil {
		return 0, err
	}
	return len(p), nil
}

// printable spells out control characters, but for newlines and tabs.
func printable(message string) string {
	var shown strings.Builder
	for _, c := range message {
		if unicode.IsControl(c) && c != '\n' && c != '\t' {
			shown.WriteString(strings.Trim(strconv.QuoteRune(c), "'"))
		} else {
			shown.WriteRune(c)
		}
	}
	return shown.String()
}
