package snapshot

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"hash/crc32"
	"io"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
)

// snapshotOrigin is the content of the origin section. It is layout.Origin with tags.
type snapshotOrigin struct {
	Format        string   `json:"-"`
	Notes         []string `json:"notes,omitempty"`
	WeightUnit    string   `json:"weight_unit,omitempty"`
	LengthUnit    string   `json:"length_unit,omitempty"`
	Weight        string   `json:"weight,omitempty"`
	Length        string   `json:"length,omitempty"`
	ReverseWeight string   `json:"reverse_weight,omitempty"`
	Direction     string   `json:"direction,omitempty"`
	Profile       string   `json:"profile,omitempty"`
	Mode          string   `json:"mode,omitempty"`
	EdgeIDs       string   `json:"edge_ids,omitempty"`
	Projection    string   `json:"projection,omitempty"`
	Mixed         bool     `json:"mixed,omitempty"`
	PointsLand    bool     `json:"points_land"` // true if it is missing
}

func writeSnapshot(out *format.Output, g *layout.Graph) error {
	if bigEndian() {
		return errBigEndian
	}
	changes, landmarks := listChanges(g), g.Landmarks
	if landmarks.Count > 0 && landmarks.Scale < 1 {
		out.Warn("the landmarks are left out, because a weight was lowered after they were computed")
		landmarks = layout.Landmarks{}
	}
	g = g.Restored()
	g.Landmarks = landmarks
	origin := snapshotOrigin(g.Origin)
	if from := g.Origin.Format; from != "" && from != snapshotName {
		origin.Notes = slices.Concat([]string{"converted from: " + from}, origin.Notes)
	}
	originBytes, err := json.Marshal(origin)
	if err != nil {
		return err
	}
	summaryBytes, err := binary.Append(nil, binary.LittleEndian, summarize(g))
	if err != nil {
		return err
	}
	all := []section{array(summaryTag, &summaryBytes), array(originTag, &originBytes)}
	for _, family := range families {
		sections, _ := family(g)
		all = append(all, sections...)
	}
	all = append(all, indexSections(g)...)
	return writeSections(out, append(all, changes.sections()...))
}

func writeSections(w io.Writer, sections []section) error {
	var entries []sectionEntry
	var contents [][]byte
	for _, s := range sections {
		if data, form := s.get(); len(data) > 0 {
			entries = append(entries, sectionEntry{Tag: [4]byte([]byte(s.tag)), Form: uint32(form), Size: uint64(len(data))})
			contents = append(contents, data)
		}
	}
	header := snapshotHeader{Magic: [8]byte([]byte(snapshotMagic)), Version: snapshotVersion, Sections: uint32(len(entries))}
	header.Body = aligned(uint64(binary.Size(header) + binary.Size(entries)))
	for i := range entries {
		entries[i].Offset, header.Body = header.Body, aligned(header.Body+entries[i].Size)
	}
	var front bytes.Buffer
	if err := binary.Write(&front, binary.LittleEndian, header); err != nil {
		return err
	}
	if err := binary.Write(&front, binary.LittleEndian, entries); err != nil {
		return err
	}
	body := summer{w: w}
	for _, data := range append([][]byte{front.Bytes()}, contents...) {
		body.write(data)
		body.write(make([]byte, aligned(body.size)-body.size))
	}
	if body.err != nil {
		return body.err
	}
	return binary.Write(w, binary.LittleEndian, body.sums)
}

func aligned(n uint64) uint64 { return (n + sectionAlign - 1) &^ (sectionAlign - 1) }

// summer writes bytes and keeps a checksum for each block of them. Its first
// error sticks.
type summer struct {
	w    io.Writer
	size uint64
	sums []uint32
	err  error
}

func (s *summer) write(data []byte) {
	for len(data) > 0 && s.err == nil {
		used := int(s.size % checksumBlock)
		if used == 0 {
			s.sums = append(s.sums, 0)
		}
		part, sum := data[:min(len(data), checksumBlock-used)], &s.sums[len(s.sums)-1]
		*sum = crc32.Update(*sum, castagnoli, part)
		_, s.err = s.w.Write(part)
		s.size, data = s.size+uint64(len(part)), data[len(part):]
	}
}
