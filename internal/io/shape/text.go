package shape

import (
	"bytes"
	"encoding/json"
	"strconv"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

func kindNamed(name string) Kind {
	switch {
	case strings.EqualFold(name, "Point"):
		return Point
	case strings.EqualFold(name, "LineString"):
		return Line
	}
	return Other
}

// readWKT reads such as MULTILINESTRING Z ((0 0 5, 1 1 5), (2 2 5, 3 3 5)).
func (s *Shape) readWKT(cell []byte) error {
	match := startsWKT.FindSubmatch(cell[:min(len(cell), longestWKTStart)])
	if match == nil {
		return errMalformed
	}
	s.Kind = kindNamed(string(match[2]))
	s.SRID, _ = strconv.Atoi(string(match[1])) // 0 if there is none
	if s.Kind == Other {
		return nil
	}
	if bytes.Count(cell, []byte("(")) != bytes.Count(cell, []byte(")")) {
		return errMalformed
	}
	for part := range bytes.SplitSeq(cell, []byte(")")) {
		opening := bytes.LastIndexByte(part, '(')
		if opening < 0 {
			continue
		}
		for point := range bytes.SplitSeq(part[opening+1:], []byte(",")) {
			if err := s.readPoint(point); err != nil {
				return err
			}
		}
		s.endPart()
	}
	return nil
}

// longestWKTStart leaves room for a code and the longest keyword.
const longestWKTStart = 64

// readPoint reads two to four numbers between blanks.
func (s *Shape) readPoint(point []byte) error {
	const mostDimensions = 4
	count := 0
	for word := range bytes.FieldsSeq(point) {
		x, ok := text.ParseFloat(word)
		if !ok {
			return errMalformed
		}
		if count < 2 {
			s.XY = append(s.XY, x)
		}
		count++
	}
	if count < 2 || count > mostDimensions {
		return errMalformed
	}
	return nil
}

func (s *Shape) readGeoJSON(cell []byte) error {
	var geometry struct {
		Type        string
		Coordinates json.RawMessage
	}
	if json.Unmarshal(cell, &geometry) != nil {
		return errMalformed
	}
	s.Kind = kindNamed(strings.TrimPrefix(geometry.Type, "Multi"))
	if s.Kind == Other {
		return nil
	}
	// The JSON is valid, so each innermost list is a point, and a line ends where
	// a list closes that is not one.
	for list := range bytes.SplitSeq(geometry.Coordinates, []byte("]")) {
		opening := bytes.LastIndexByte(list, '[')
		if opening < 0 {
			s.endPart()
			continue
		}
		point := bytes.TrimSpace(list[opening+1:])
		if len(point) == 0 {
			continue
		}
		if err := s.readPoint(bytes.ReplaceAll(point, []byte(","), []byte(" "))); err != nil {
			return err
		}
	}
	return nil
}
