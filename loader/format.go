package loader

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// format is one kind of file. It has either read or load.
type format struct {
	name       string
	extensions []string // in lower case, with the dot
	// sniff reports whether the input's head, or an option, shows this format
	// whatever the file is called. It may be nil.
	sniff func(in *input) bool
	// guess is a weaker sign, which counts only if the extension says nothing.
	// It may be nil.
	guess func(in *input) bool
	// read fills a draft, which starts out directed. The caller applies the
	// options for direction and coordinates. A *table.Error places a fault.
	read func(in *input, d *build.Draft) error
	// load returns a finished graph, and sees to every option itself.
	load func(in *input) (*layout.Graph, error)
	// write may be nil. It need not check each write to out: the first error
	// sticks, and the caller reports it.
	write func(out *output, g *layout.Graph) error
}

// formats is in the order of sniffing: the surest signs come first.
var formats = []*format{
	{name: snapshotName, extensions: []string{".ppsp"}, sniff: sniffSnapshot, load: loadSnapshot, write: writeSnapshot},
	{name: "osm-pbf", extensions: []string{".pbf"}, sniff: sniffPBF, read: readPBF},
	{name: "osm", extensions: []string{".osm"}, sniff: sniffOSMXML, read: readOSMXML},
	{name: "graphml", extensions: []string{".graphml"}, sniff: sniffGraphML, read: readGraphML},
	{name: "gbbs", extensions: []string{".bin"}, sniff: sniffGBBS, read: fixed(readGBBS)},
	{name: "wsg", extensions: []string{".wsg"}, sniff: sniffGAP, read: fixed(readGAP), write: writeWSG},
	{name: "sg", extensions: []string{".sg"}, read: fixed(readGAP), write: writeSG},
	{name: "tsplib", extensions: []string{".tsp"}, sniff: sniffTSPLIB, read: fixed(readTSPLIB)},
	{name: "points", sniff: sniffPoints, read: fixed(readPoints)},
	{name: "dimacs", extensions: []string{".gr", ".dimacs"}, sniff: sniffDIMACS, read: fixed(readDIMACS), write: writeDIMACS},
	{name: "pace", sniff: sniffPACE, read: fixed(readPACE)},
	{name: "mtx", extensions: []string{".mtx", ".mm"}, sniff: sniffMatrixMarket, read: fixed(readMatrixMarket), write: writeMatrixMarket},
	{name: "pbbs", extensions: []string{".adj"}, sniff: sniffPBBS, read: fixed(readPBBS)},
	{name: "movingai", extensions: []string{".map"}, sniff: sniffMovingAI, read: fixed(readMovingAI)},
	{name: "konect", sniff: sniffKONECT, read: fixed(readKONECT)},
	{name: "networkx", sniff: sniffNetworkX, read: readNetworkX},
	{name: "snap", sniff: sniffSNAP, read: readSNAP},
	{name: "metis", extensions: []string{".graph", ".metis", ".mgraph"}, guess: guessMETIS, read: fixed(readMETIS)},
	{name: "algs4", guess: guessAlgs4, read: fixed(readAlgs4)},
	{name: "cedge", extensions: []string{".cedge"}, read: readCedge},
	{name: "graphalytics", extensions: []string{".e"}, read: readGraphalytics},
	{name: "csv", extensions: []string{".csv", ".tsv"}, read: readEdgeList, write: writeCSV},
	{name: "edgelist", extensions: []string{".el", ".wel"}, guess: func(*input) bool { return true }, read: readEdgeList},
}

// Formats returns the names of the formats that can be read, sorted, for
// WithFormat. Of these, snapshot, csv, dimacs, mtx, wsg and sg can also be written.
func Formats() []string {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = f.name
	}
	slices.Sort(names)
	return names
}

func formatWhere(match func(*format) bool) *format {
	if i := slices.IndexFunc(formats, match); i >= 0 {
		return formats[i]
	}
	return nil
}

func formatNamed(name string) *format {
	return formatWhere(func(f *format) bool { return strings.EqualFold(f.name, name) })
}

func formatWithExtension(extension string) *format {
	return formatWhere(func(f *format) bool { return slices.Contains(f.extensions, extension) })
}

// detect goes by the option, then the content, then the name.
func detect(in *input) (*format, error) {
	if in.opts.format != "" {
		return formatNamed(in.opts.format), nil
	}
	if len(in.head) > 262 && bytes.HasPrefix(in.head[257:], []byte("ustar")) && in.head[99] == 0 {
		return nil, errors.New("this is a tar archive; unpack it first")
	}
	if f := formatWhere(func(f *format) bool { return f.sniff != nil && f.sniff(in) }); f != nil {
		return f, nil
	}
	if f := formatWithExtension(in.extension()); f != nil {
		return f, nil
	}
	if what := foreign(in); what != "" {
		return nil, errors.New("this looks like " + what)
	}
	return formatWhere(func(f *format) bool { return f.guess != nil && f.guess(in) }), nil
}

// foreignStarts holds the first words of text that is not an edge list, although
// it might pass for one.
var foreignStarts = regexp.MustCompile(`(?i)^\s*(?:(\{\s*"|\[\s*[\[{])|(<[?!]|<html|<gexf)|(\*vertices\s)|` +
	`((?:creator\s.*\s+)?graph\s*\[)|((?:strict\s+)?(?:di)?graph\b[^\n]*\{)|(version https://git-lfs))`)

// foreign says what a file is, if it is known not to be a graph that can be read.
func foreign(in *input) string {
	const unread = ", which cannot be read; save the edges as CSV or GraphML"
	switch extension := in.extension(); {
	case extension == ".co", extension == ".cnode", in.problem() == "aux":
		return "a file of coordinates; name the graph's own file, and give this one to --coords"
	case extension == ".v":
		return "the vertices of a Graphalytics graph; name its .e file"
	case extension == ".lgl":
		return "an LGL file" + unread
	case extension == ".scen":
		return "a Moving AI scenario, which is a list of pairs; the graph is the .map file"
	}
	names := []string{"JSON" + unread, "XML or HTML" + unread, "a Pajek file" + unread, "GML" + unread, "a Graphviz file" + unread,
		"a Git LFS pointer; fetch the file that it stands for"}
	for i, match := range foreignStarts.FindSubmatch(in.text) {
		if i > 0 && match != nil {
			return names[i-1]
		}
	}
	return ""
}

// fixed wraps the reader of a format that has no columns to choose from, so that
// an option which picks one is not passed over in silence.
func fixed(read func(*input, *build.Draft) error) func(*input, *build.Draft) error {
	return func(in *input, d *build.Draft) error {
		o := in.opts
		if o.source != "" || o.target != "" || o.length != "" || o.weight != "" && o.weight != "weight" && !o.ignoresWeights() {
			return fmt.Errorf("a %s file has no columns to pick from; leave out --weight, --length, --source-column and --target-column",
				d.Origin.Format)
		}
		err := read(in, d)
		if o.ignoresWeights() {
			in.note("weights: all 1, as asked")
			for i := range d.Weights {
				d.Weights[i] = 1
			}
		}
		return err
	}
}
