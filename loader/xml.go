package loader

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/ppsp-pipe/ppsp/internal/io/table"
)

// xmlScanner walks the elements of an XML document. Its first error sticks and
// ends the walk, so a reader checks once, at the end.
type xmlScanner struct {
	decoder *xml.Decoder
	budget  io.LimitedReader // bounds one token
	depth   int
	text    []byte // the characters since the last start tag
	err     error
}

// maxXMLDepth is far above the nesting of any graph or map.
const maxXMLDepth = 256

func newXMLScanner(r io.Reader) *xmlScanner {
	s := &xmlScanner{budget: io.LimitedReader{R: table.Decode(r)}}
	s.decoder = xml.NewDecoder(&s.budget)
	s.decoder.CharsetReader = func(name string, r io.Reader) (io.Reader, error) {
		switch strings.ToLower(name) {
		case "utf8", "utf-16", "utf-16le", "utf-16be", "utf-32": // Decode has seen to these.
			return r, nil
		case "iso-8859-1", "latin1", "windows-1252", "cp1252", "us-ascii", "ascii":
			return charmap.Windows1252.NewDecoder().Reader(r), nil
		}
		return nil, errors.New("save the file as UTF-8")
	}
	return s
}

// xmlRoot returns the name of the input's root element, or "" if it is not XML.
func (in *input) xmlRoot() string {
	if !bytes.HasPrefix(bytes.TrimSpace(in.text), []byte("<")) {
		return ""
	}
	root, _ := newXMLScanner(bytes.NewReader(in.text)).child(0)
	return root.Name.Local
}

// document calls read on the root, which must have the given name and be the
// only one.
func (s *xmlScanner) document(name string, read func()) error {
	if root, ok := s.child(0); !ok || root.Name.Local != name {
		s.failf("the document does not start with <%s>", name)
	}
	read()
	if extra, ok := s.child(0); ok {
		s.failf("<%s> follows the end of the document", extra.Name.Local)
	}
	return s.err
}

// children yields the elements directly inside the one that was last yielded.
func (s *xmlScanner) children(yield func(xmlElement) bool) {
	for depth := s.depth; ; {
		if e, ok := s.child(depth); !ok || !yield(e) {
			return
		}
	}
}

// child returns the next element whose parent is at the given depth, skipping
// deeper ones, or false once that parent has ended.
func (s *xmlScanner) child(depth int) (xmlElement, bool) {
	for s.err == nil && s.depth >= depth {
		s.budget.N = table.MaxLine
		token, err := s.decoder.Token()
		switch t := token.(type) {
		case xml.StartElement:
			if s.depth, s.text = s.depth+1, s.text[:0]; s.depth > maxXMLDepth {
				s.failf("elements are nested more than %d deep", maxXMLDepth)
			} else if s.depth == depth+1 {
				return xmlElement(t), true
			}
		case xml.EndElement:
			s.depth--
		case xml.CharData:
			s.text = append(s.text, t...)
		}
		if err != nil {
			s.explain(err)
			break
		}
	}
	return xmlElement{}, false
}

func (s *xmlScanner) explain(err error) {
	syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
	switch {
	case s.budget.N <= 0:
		s.failf("a tag or text is longer than the limit of %d MiB", table.MaxLine>>20)
	case isSyntax && strings.HasPrefix(syntax.Msg, "unexpected EOF"):
		s.failf("the XML is cut off")
	case isSyntax:
		s.failf("the XML is malformed: %.200s", syntax.Msg)
	case !errors.Is(err, io.EOF):
		s.failf("%w", err)
	}
}

// content returns the trimmed text of the element that was last yielded.
func (s *xmlScanner) content() string {
	for range s.children { // Reading to its end gathers the text.
		continue
	}
	return string(bytes.TrimSpace(s.text))
}

// number reads a finite number. What names it in an error.
func (s *xmlScanner) number(what, text string) float64 {
	x, ok := table.ParseFloat([]byte(strings.TrimSpace(text)))
	if !ok || math.IsNaN(x) || math.IsInf(x, 0) {
		s.failf("%s %s is not a finite number", what, table.Quote(text))
		return 0
	}
	return x
}

func (s *xmlScanner) failf(format string, args ...any) {
	if s.err == nil {
		line, _ := s.decoder.InputPos()
		s.err = table.Errorf(line, format, args...)
	}
}

type xmlElement xml.StartElement

// attr returns the value of an attribute, or "".
func (e xmlElement) attr(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// checkDegrees says what is wrong with a point as a place on the Earth, if anything.
func checkDegrees(lon, lat float64) error {
	if math.Abs(lon) > 180 || math.Abs(lat) > 90 {
		return fmt.Errorf("%v, %v is not a longitude and a latitude", lon, lat)
	}
	return nil
}
