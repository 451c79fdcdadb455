// Package table reads text as people save it. Decompress unpacks a stream,
// Lines cuts it into lines whatever its encoding and line endings, and Reader
// cuts those into cells whatever the delimiter, header and decimal mark.
//
// Nothing here waits for more input than it needs, so a slow pipe yields each
// line as it arrives. A Lines or a Reader belongs to one goroutine.
package table

import (
	"fmt"
	"strconv"
)

// Limits on text.
const (
	// MaxLine is the most bytes in a line.
	MaxLine = 64 << 20
	// MaxID is the most bytes in a vertex id.
	MaxID = 4096
)

// Error is a fault in the text, at a line counted from 1.
type Error struct {
	Line int
	Err  error
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an *Error at the given line.
func Errorf(line int, format string, args ...any) error {
	return &Error{line, fmt.Errorf(format, args...)}
}

// Quote returns the user's text for a message: quoted, and cut if it is long.
func Quote[S string | []byte](text S) string {
	const most = 60
	if len(text) > most {
		return strconv.Quote(string(text[:most])) + "..."
	}
	return strconv.Quote(string(text))
}
