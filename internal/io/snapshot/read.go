package snapshot

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Format describes the files that this package reads.
var Format = &format.Format{
	Name: snapshotName, Extensions: []string{".ppsp"}, Sniff: sniffSnapshot, Load: loadSnapshot, Write: writeSnapshot,
}

// sniffSnapshot forgives one wrong byte, so that a damaged snapshot is refused
// as one instead of being read as something else.
func sniffSnapshot(in *format.Input) bool {
	same := 0
	for i := range min(len(in.Head), len(snapshotMagic)) {
		if in.Head[i] == snapshotMagic[i] {
			same++
		}
	}
	return same >= len(snapshotMagic)-1 || same == len(in.Head) || in.Extension() == ".ppsp"
}

func loadSnapshot(in *format.Input) (*layout.Graph, error) {
	if bigEndian() {
		return nil, errBigEndian
	}
	data, release, err := in.Bytes()
	if err != nil {
		return nil, err
	}
	g, err := decodeSnapshot(data)
	if err == nil {
		err = checkSnapshotOptions(in, g)
	}
	if err != nil {
		release()
		return nil, err
	}
	g.Tag, g.Keep = layout.NewTag(), &layout.Owner{Name: in.Name}
	runtime.AddCleanup(g.Keep, func(release func()) { release() }, release)
	return g, nil
}

// checkSnapshotOptions deals with the options that come too late for a graph
// that is already built.
func checkSnapshotOptions(in *format.Input, g *layout.Graph) error {
	o := in.Options
	if g.Part.Count > 0 && !o.Parts {
		if g.Part.Number == 0 {
			return fmt.Errorf("this is %v, and holds no arcs; query it with --nats", g.Part)
		}
		return fmt.Errorf("this is %v of a graph; only a worker can use it", g.Part)
	}
	if o.IsDirected(g.Directed) != g.Directed {
		return errors.New("a snapshot's direction cannot be changed; convert the original file again with that flag")
	}
	knn := ""
	if o.KNN != 0 {
		knn = strconv.Itoa(o.KNN)
	}
	for _, option := range []struct{ flag, given, stored string }{
		{"WithWeight", o.Weight, g.Origin.Weight}, {"WithProfile", o.Profile, g.Origin.Profile},
		{"WithCoordinates", o.Coords, ""}, {"WithMetric", o.Metric, ""}, {"WithLength", o.Length, ""}, {"WithKNN", knn, ""},
		{"WithEdgeIDColumn", o.EdgeID, g.Origin.EdgeIDs}, {"WithDirectionColumn", o.Direction, ""},
		{"WithReverseWeight", o.ReverseWeight, ""}, {"WithSQL", o.SQL, ""},
	} {
		switch {
		case option.given == "" || strings.EqualFold(option.given, option.stored) || strings.EqualFold(option.given, columns.Key(option.stored)):
		case option.stored == "" || rows.IsNumber(option.given):
			in.Warn("%s has no effect on a snapshot; give it when converting the original file", option.flag)
		default:
			return fmt.Errorf("the snapshot was made with %s %s, not %s; convert the original file again with that flag",
				option.flag, text.Quote(option.stored), text.Quote(option.given))
		}
	}
	return nil
}

// decodeSnapshot returns a graph whose arrays point into data.
func decodeSnapshot(data []byte) (*layout.Graph, error) {
	header, err := verifySnapshot(data)
	if err != nil {
		return nil, err
	}
	g, err := decodeSections(data[:header.Body], header)
	if err != nil {
		return nil, fmt.Errorf("the snapshot is not valid: %w", err)
	}
	return g, nil
}

// verifySnapshot checks the header, the length and the checksums.
func verifySnapshot(data []byte) (header snapshotHeader, err error) {
	if !bytes.HasPrefix([]byte(snapshotMagic), data[:min(len(data), len(snapshotMagic))]) {
		return header, errors.New("this is not a snapshot, or its first bytes are damaged")
	}
	if _, err := binary.Decode(data, binary.LittleEndian, &header); err != nil {
		return header, errors.New("the snapshot is cut off")
	}
	if header.Version != snapshotVersion {
		return header, fmt.Errorf("the snapshot has version %d, and this program reads version %d", header.Version, snapshotVersion)
	}
	size, blocks := uint64(len(data)), (header.Body+checksumBlock-1)/checksumBlock
	if header.Body > size || header.Body+4*blocks != size {
		return header, fmt.Errorf("the snapshot is cut off or damaged: it has %d bytes, and its header says %d", size, header.Body+4*blocks)
	}
	body, sums := data[:header.Body], data[header.Body:]
	workers := runtime.GOMAXPROCS(0)
	var group errgroup.Group
	for worker := range workers {
		group.Go(func() error {
			for i := int(blocks) * worker / workers; i < int(blocks)*(worker+1)/workers; i++ {
				from, to := i*checksumBlock, min((i+1)*checksumBlock, len(body))
				if crc32.Checksum(body[from:to], castagnoli) != binary.LittleEndian.Uint32(sums[4*i:]) {
					return fmt.Errorf("the snapshot is damaged: bytes %d to %d fail their checksum", from, to-1)
				}
			}
			return nil
		})
	}
	return header, group.Wait()
}

func decodeSections(body []byte, header snapshotHeader) (*layout.Graph, error) {
	entries, err := sectionTable(body, header)
	if err != nil {
		return nil, err
	}
	bind := func(sections ...section) error {
		for _, s := range sections {
			e, ok := entries[s.tag]
			if ok && (e.Form > uint32(column.Float64) || !s.set(body[e.Offset:][:e.Size], column.Form(e.Form))) {
				return fmt.Errorf("section %s has a wrong size or form", s.tag)
			}
			delete(entries, s.tag)
		}
		return nil
	}
	var summaryBytes, originBytes []byte
	var s summary
	origin := snapshotOrigin{PointsLand: true}
	if err := bind(array(summaryTag, &summaryBytes), array(originTag, &originBytes)); err != nil {
		return nil, err
	}
	if _, err := binary.Decode(summaryBytes, binary.LittleEndian, &s); err != nil || json.Unmarshal(originBytes, &origin) != nil {
		return nil, errors.New("its summary or origin is missing or malformed")
	}
	g := s.graph()
	g.Origin = layout.Origin(origin)
	g.Origin.Format = snapshotName
	g.Origin.Mixed = origin.Mixed && g.Directed
	var changes changeList
	if err := bind(changes.sections()...); err != nil {
		return nil, err
	}
	checks := []func() error{g.Check, func() error { return changes.seal(g) }}
	for _, family := range families {
		sections, finish := family(g)
		if err := bind(sections...); err != nil {
			return nil, err
		}
		if finish != nil {
			checks = append(checks, finish)
		}
	}
	g.StoredIndex = readIndexSections(body, entries)
	for tag := range entries {
		if tag[0] < 'a' || tag[0] > 'z' {
			return nil, fmt.Errorf("section %q is unknown; a newer program may read it", tag)
		}
	}
	if !g.Directed {
		g.In.Edges = g.Out.Edges
	}
	if g.Symmetric {
		g.In.Offsets = g.Out.Offsets
		g.In.Heads = g.Out.Heads
		g.In.Weights = g.Out.Weights
	}
	for _, check := range checks {
		if err := check(); err != nil {
			return nil, err
		}
	}
	return g, nil
}

// sectionTable returns the entries by tag, each aligned and inside the body.
func sectionTable(body []byte, header snapshotHeader) (map[string]sectionEntry, error) {
	start, step, size := uint64(binary.Size(header)), binary.Size(sectionEntry{}), uint64(len(body))
	end := start + uint64(header.Sections)*uint64(step)
	if end > size {
		return nil, errors.New("its table of sections is too long")
	}
	entries := make(map[string]sectionEntry)
	for row := range slices.Chunk(body[start:end], step) {
		var e sectionEntry
		if _, err := binary.Decode(row, binary.LittleEndian, &e); err != nil {
			return nil, err
		}
		tag := string(e.Tag[:])
		if _, twice := entries[tag]; twice || e.Offset%sectionAlign != 0 || e.Offset < end || e.Offset > size || e.Size > size-e.Offset {
			return nil, fmt.Errorf("section %q is repeated or out of place", tag)
		}
		entries[tag], end = e, e.Offset+e.Size
	}
	return entries, nil
}
