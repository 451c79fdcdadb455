package text

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// XML walks the elements of an XML document. Its first error sticks and
// ends the walk, so a reader checks once, at the end.
type XML struct {
	decoder *xml.Decoder
	budget  io.LimitedReader // bounds one token
	depth   int
	text    []byte // the characters since the last start tag
	err     error
}

// maxXMLDepth is far above the nesting of any graph or map.
const maxXMLDepth = 256

// NewXML returns a walk that is before the root of the document in r.
func NewXML(r io.Reader) *XML {
	s := &XML{budget: io.LimitedReader{R: Decode(r)}}
	s.decoder = xml.NewDecoder(&s.budget)
	s.decoder.CharsetReader = func(name string, r io.Reader) (io.Reader, error) {
		switch strings.ToLower(name) {
		case "utf8", "utf-16", "utf-16le", "utf-16be": // Decode has seen to these.
			return r, nil
		case "iso-8859-1", "latin1", "windows-1252", "cp1252", "us-ascii", "ascii":
			return charmap.Windows1252.NewDecoder().Reader(r), nil
		}
		return nil, errors.New("save the file as UTF-8")
	}
	return s
}

// RootName returns the name of the root element of a document that starts with
// head, or "" if it is not XML.
func RootName(head []byte) string {
	if !bytes.HasPrefix(bytes.TrimSpace(head), []byte("<")) {
		return ""
	}
	root, _ := NewXML(bytes.NewReader(head)).child(0)
	return root.Name.Local
}

// Document calls read on the root, which must have the given name and be the
// only one.
func (s *XML) Document(name string, read func()) error {
	if root, ok := s.child(0); !ok || root.Name.Local != name {
		s.Failf("the document does not start with <%s>", name)
	}
	read()
	if extra, ok := s.child(0); ok {
		s.Failf("<%s> follows the end of the document", extra.Name.Local)
	}
	return s.err
}

// Children yields the elements directly inside the one that was last yielded.
func (s *XML) Children(yield func(Element) bool) {
	for depth := s.depth; ; {
		if e, ok := s.child(depth); !ok || !yield(e) {
			return
		}
	}
}

// child returns the next element whose parent is at the given depth, skipping
// deeper ones, or false once that parent has ended.
func (s *XML) child(depth int) (Element, bool) {
	for s.err == nil && s.depth >= depth {
		s.budget.N = MaxLine
		token, err := s.decoder.Token()
		switch t := token.(type) {
		case xml.StartElement:
			s.depth, s.text = s.depth+1, s.text[:0]
			if s.depth > maxXMLDepth {
				s.Failf("elements are nested more than %d deep", maxXMLDepth)
			} else if s.depth == depth+1 {
				return Element(t), true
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
	return Element{}, false
}

func (s *XML) explain(err error) {
	syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
	switch {
	case s.budget.N <= 0:
		s.Failf("a tag or text is longer than the limit of %d MiB", MaxLine>>20)
	case isSyntax && strings.HasPrefix(syntax.Msg, "unexpected EOF"):
		s.Failf("the XML is cut off")
	case isSyntax:
		s.Failf("the XML is malformed: %.200s", syntax.Msg)
	case !errors.Is(err, io.EOF):
		s.Failf("%w", err)
	}
}

// Content returns the trimmed text of the element that was last yielded.
func (s *XML) Content() string {
	for range s.Children { // Reading to its end gathers the text.
		continue
	}
	return string(bytes.TrimSpace(s.text))
}

// Number reads a finite number. What names it in an error.
func (s *XML) Number(what, text string) float64 {
	x, ok := ParseFloat([]byte(strings.TrimSpace(text)))
	if !ok || math.IsNaN(x) || math.IsInf(x, 0) {
		s.Failf("%s %s is not a finite number", what, Quote(text))
		return 0
	}
	return x
}

// Failf places an error at the current line, unless there is one already.
func (s *XML) Failf(format string, args ...any) {
	if s.err == nil {
		line, _ := s.decoder.InputPos()
		s.err = Errorf(line, format, args...)
	}
}

// Element is a start tag.
type Element xml.StartElement

// Attribute returns the value of an attribute, or "".
func (e Element) Attribute(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// CheckDegrees says what is wrong with a point as a place on the Earth, if anything.
func CheckDegrees(lon, lat float64) error {
	if math.Abs(lon) > 180 || math.Abs(lat) > 90 {
		return fmt.Errorf("%v, %v is not a longitude and a latitude", lon, lat)
	}
	return nil
}
