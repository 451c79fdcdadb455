package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"sync"
	"syscall"

	"golang.org/x/term"

	"github.com/ppsp-pipe/ppsp/internal/app/progress"
)

// errOutputClosed means that the reader of standard output has had enough.
var errOutputClosed = errors.New("standard output is closed")

// console is the standard streams. Its say and warn suit any goroutine.
type console struct {
	stdin          *os.File
	stdout, stderr io.Writer
	// meter draws progress, if standard error is a terminal.
	meter *progress.Meter
	// answersShow is set if standard output is a terminal too.
	answersShow bool
	stdinTaken  bool
	// lastLine, if not empty, ends standard error, after any error.
	lastLine string
	saying   sync.Mutex
}

func newConsole(stdin, stdout, stderr *os.File) *console {
	c := &console{stdin: stdin, stdout: output{stdout}, stderr: stderr, answersShow: term.IsTerminal(int(stdout.Fd()))}
	if term.IsTerminal(int(stderr.Fd())) && os.Getenv("TERM") != "dumb" {
		c.meter = progress.New(stderr)
	}
	return c
}

// note writes a line to standard error.
func (c *console) note(line string) {
	c.saying.Lock()
	defer c.saying.Unlock()
	c.meter.Above(func() { fmt.Fprintln(c.stderr, line) })
}

func (c *console) say(message string)  { c.note("ppsp-pipe: " + message) }
func (c *console) warn(message string) { c.say("warning: " + message) }

func (c *console) finish() {
	if c.lastLine != "" {
		c.note(c.lastLine)
	}
}

// inputName is what messages call the file at path.
func inputName(path string) string {
	if path == "-" {
		return "stdin"
	}
	return path
}

// isStream reports whether path is standard input, a pipe or a device, on which
// an open or a read may wait for ever.
func isStream(path string) bool {
	if path == "-" {
		return true
	}
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// open opens a file, or standard input for "-". A wait on a pipe or a terminal
// ends with ctx.
func (c *console) open(ctx context.Context, path string) (io.ReadCloser, error) {
	file := c.stdin
	switch {
	case path == "-" && c.stdinTaken:
		return nil, wrongCallf("only one file can be -, standard input")
	case path == "-":
		c.stdinTaken = true
	case isStream(path):
		return relay(ctx, func() (*os.File, error) { return os.Open(path) }), nil
	default:
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, err
		}
	}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		return file, nil
	} else if err == nil && info.IsDir() {
		return nil, errors.Join(fmt.Errorf("%s: this is a folder, not a file", inputName(path)), file.Close())
	}
	return relay(ctx, func() (*os.File, error) { return file, nil }), nil
}

// relay opens and reads a file on another goroutine, which ctx abandons.
func relay(ctx context.Context, open func() (*os.File, error)) io.ReadCloser {
	r, w := io.Pipe()
	stop := context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
	go func() {
		defer stop()
		file, err := open()
		if err == nil {
			_, err = io.Copy(w, file)
			err = errors.Join(err, file.Close())
		}
		w.CloseWithError(err)
	}()
	return r
}

// output tells a closed pipe from other failures to write.
type output struct{ file *os.File }

func (o output) Write(p []byte) (int, error) {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // on Windows
	n, err := o.file.Write(p)
	if errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData)) {
		err = errOutputClosed
	}
	return n, err
}
