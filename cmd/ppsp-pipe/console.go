package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"

	"golang.org/x/term"

	"github.com/ppsp-pipe/ppsp/internal/app/progress"
	"github.com/ppsp-pipe/ppsp/internal/io/source/database"
)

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
	// end, if not nil, stops waiting for a reader that has stalled.
	end context.CancelCauseFunc
}

// newConsole returns a console that, once ctx has ended, no longer waits for a
// reader that has stalled.
func newConsole(ctx context.Context, stdin, stdout, stderr *os.File) *console {
	ending, end := context.WithCancelCause(ctx)
	c := &console{stdin: stdin, stdout: newStream(ending, stdout), stderr: newStream(ending, stderr), end: end}
	c.answersShow = term.IsTerminal(int(stdout.Fd()))
	if c.answersShow {
		c.stdout = terminal{c.stdout}
	}
	if term.IsTerminal(int(stderr.Fd())) && os.Getenv("TERM") != "dumb" {
		c.meter = progress.New(c.stderr)
	}
	return c
}

// endWith makes ctx end the waiting too, until stop is called.
func (c *console) endWith(ctx context.Context) (stop func() bool) {
	return context.AfterFunc(ctx, func() {
		if c.end != nil {
			c.end(ctx.Err())
		}
	})
}

// note writes a line to standard error.
func (c *console) note(line string) {
	line = database.HideURLs(line) // One may have been given in the wrong place.
	c.saying.Lock()
	defer c.saying.Unlock()
	c.meter.Above(func() { fmt.Fprintln(c.stderr, printable(line)) })
}

func (c *console) say(message string)  { c.note("ppsp-pipe: " + message) }
func (c *console) warn(message string) { c.say("warning: " + message) }

// showBuild draws the progress of an index, in front of any other work.
func (c *console) showBuild(kind string, done float64) { c.meter.Interlude("building the "+kind, done) }

func (c *console) finish() {
	if c.lastLine != "" {
		c.note(c.lastLine)
	}
}

// inputName is what messages call the file at path.
func inputName(path string) string {
	if database.IsURL(path) {
		return database.Postgres
	}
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
// ends with ctx. Only a regular file is returned as an *os.File.
func (c *console) open(ctx context.Context, path string) (io.ReadCloser, error) {
	file := c.stdin
	switch {
	case database.IsURL(path):
		return nil, wrongCallf("only the graph can come from a database; pipe a list from psql --csv, and give - for it")
	case path == "-" && c.stdinTaken:
		return nil, wrongCallf("only one file can be -, standard input")
	case path == "-":
		c.stdinTaken = true
	case isStream(path):
		return relay(ctx, func() (*os.File, error) { return os.Open(path) }), nil
	default:
		var err error
		file, err = os.Open(path)
		if err != nil {
			return nil, err
		}
	}
	info, err := file.Stat()
	if err == nil && info.Mode().IsRegular() {
		return file, nil
	}
	if err == nil && info.IsDir() {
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
