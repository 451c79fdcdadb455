// Package text reads text as people save it. Decompress unpacks a stream, Lines
// cuts it into lines whatever its encoding and line endings, Scanner cuts those
// into words, and XML walks the elements of a document.
//
// Nothing here waits for more input than it needs, so a slow pipe yields each
// line as it arrives. Each reader belongs to one goroutine.
package text

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
)

// Limits on text.
const (
	// MaxLine is the most bytes in a line.
	MaxLine = 64 << 20
	// MaxID is the most bytes in a vertex id.
	MaxID = 4096
	// maxQuoted is the most of the user's text that a message repeats.
	maxQuoted = 60
)

// Error is a fault in an input, and where it is.
type Error struct {
	File string // "" until whoever opened the input names it
	Line int    // from 1; 0 if the fault is not at one line
	Err  error
}

func (e *Error) Error() string {
	switch {
	case e.File == "":
		return fmt.Sprintf("line %d: %v", e.Line, e.Err)
	case e.Line == 0:
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

// InFile returns err as an *Error in the named file, unless it names one already.
func InFile(name string, err error) *Error {
	at, ok := errors.AsType[*Error](err)
	if !ok {
		return &Error{File: name, Err: err}
	}
	return &Error{File: cmp.Or(at.File, name), Line: at.Line, Err: at.Err}
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an *Error at the given line.
func Errorf(line int, format string, args ...any) error {
	return &Error{Line: line, Err: fmt.Errorf(format, args...)}
}

// Quote returns the user's text for a message: quoted, and cut if it is long.
func Quote[S string | []byte](text S) string {
	if len(text) > maxQuoted {
		return strconv.Quote(string(text[:maxQuoted])) + "..."
	}
	return strconv.Quote(string(text))
}
