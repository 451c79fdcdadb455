package lists

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/io/budget"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
	"github.com/ppsp-pipe/ppsp/internal/io/source"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// open finds the list's source and its first row. Call close afterwards, whatever it returns.
func (l *list) open(r io.Reader, config rows.Config) error {
	l.budget.Limit = l.LoadLimit
	content, codec, err := text.Decompress(earning{r, &l.budget})
	if err != nil {
		return err
	}
	buffered := bufio.NewReaderSize(content, headSize)
	head, err := peekHead(buffered)
	if err != nil {
		return err
	}
	if err := source.CheckReadable(l.Name, head); err != nil {
		return err
	}
	decoded, _ := io.ReadAll(text.Decode(bytes.NewReader(head))) // The head may end inside a character.
	if kind := source.Detect(l.Name, decoded); kind != nil {
		file := &rows.File{Context: context.Background(), Budget: &l.budget, Content: buffered, Layer: shape.Point, Streamed: config.Live}
		if codec == "" {
			file.Plain = l.plainFile(r)
		}
		l.t, err = kind.Open(file)
	} else if queries := l.queriesIn(decoded); queries != nil {
		l.t = queries.open(buffered)
	} else {
		err = l.openText(buffered, config)
	}
	if err != nil {
		return err
	}
	return l.findKept()
}

func (l *list) findKept() error {
	for _, name := range l.Keep {
		found, err := columns.Kept.AllGiven(l.t, []string{name})
		l.kept = append(l.kept, found...)
		if l.Sought != nil {
			l.Sought(name, l.placed(err))
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (l *list) close() {
	if l.t != nil {
		l.t.Close()
	}
}

// headSize is the most of a list that detection looks at.
const headSize = 32 << 10

// peekHead returns what has arrived of a list. It waits only for the first line,
// since a producer may wait for the answer to that.
func peekHead(r *bufio.Reader) ([]byte, error) {
	for {
		head, _ := r.Peek(r.Buffered())
		if bytes.ContainsAny(head, "\r\n") || len(head) == r.Size() {
			return head, nil
		}
		head, err := r.Peek(len(head) + 1)
		if errors.Is(err, io.EOF) {
			return head, nil
		}
		if err != nil {
			return nil, err
		}
	}
}

// earning raises a budget for the bytes that are read.
type earning struct {
	r      io.Reader
	budget *budget.Budget
}

func (e earning) Read(p []byte) (int, error) {
	n, err := e.r.Read(p)
	e.budget.Earn(int64(n))
	return n, err
}

// plainFile returns r if it is a regular file, and else nil.
func (l *list) plainFile(r io.Reader) *os.File {
	file, ok := r.(*os.File)
	if !ok {
		return nil
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	l.budget.Earn(info.Size())
	return file
}

func (l *list) openText(r io.Reader, config rows.Config) (err error) {
	given := slices.Concat(l.Keep, []string{l.Demand, l.IDColumn}, strings.Split(l.FromColumn, ","), strings.Split(l.ToColumn, ","))
	isHeader := config.IsHeader
	config.IsHeader = func(cells []string) bool {
		return isHeader != nil && isHeader(cells) || columns.NamesAny(cells, given...) && !l.isVertex(cells[0])
	}
	config.Dialect, config.IsValue = l.Dialect, l.isVertex
	l.t, err = rows.FromText(text.NewLines(r), config)
	if err == nil && l.t.DoubtfulTitle > 0 {
		l.warnf(l.t.DoubtfulTitle, "skipped the text from here to the list, as a title")
	}
	return err
}

// keptCells returns the current row's cells in the columns of Keep.
func (l *list) keptCells() []string {
	var cells []string
	for _, column := range l.kept {
		cells = append(cells, string(l.t.Cell(column)))
	}
	return cells
}
