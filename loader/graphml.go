package loader

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/io/table"
)

// GraphML, as OSMnx, NetworkX, igraph and Gephi write it. <key> elements declare
// attributes, and the <data> elements of a node, an edge or the graph give
// their values. Nested graphs are flattened.

func sniffGraphML(in *input) bool { return in.xmlRoot() == "graphml" }

// attribute is the keys that have one name. NetworkX writes a key for each
// type that the values have.
type attribute struct {
	name    string
	numeric bool
	preset  string // the default
	value   string // in the current element
}

// attributes is those of nodes, of edges or of the graph.
type attributes struct {
	list   []*attribute
	byName map[string]*attribute
	byKey  map[string]*attribute
}

func (a *attributes) declare(key string, like attribute) {
	if a.byKey == nil {
		a.byKey, a.byName = map[string]*attribute{}, map[string]*attribute{}
	}
	if a.byName[like.name] == nil {
		a.byName[like.name], a.list = &like, append(a.list, &like)
	}
	a.byKey[key] = a.byName[like.name]
}

func (a *attributes) names() []string {
	names := make([]string, len(a.list))
	for i, x := range a.list {
		names[i] = x.name
	}
	return names
}

// take returns the value in the element just read, and clears it for the next.
func (a *attribute) take() string {
	value := cmp.Or(a.value, a.preset)
	a.value = ""
	return value
}

type graphML struct {
	*xmlScanner
	in                   *input
	draft                *build.Draft
	nodes, edges, graphs attributes

	weight, length *attribute
	axes           []*attribute
	degrees        bool // the axes are named as longitude and latitude

	started bool
	twoWay  []bool // by entry of the draft
	seen    uint32 // edges, skipped ones included
}

func readGraphML(in *input, d *build.Draft) error {
	r := graphML{xmlScanner: newXMLScanner(in.r), in: in, draft: d}
	if err := r.document("graphml", r.root); err != nil {
		return err
	}
	if skipped := int(r.seen) - len(d.Tails); skipped > 0 {
		in.warn("skipped %s without a weight", plural(skipped, "edge"))
	}
	in.applyDirections(d, r.twoWay)
	return r.settleMetric()
}

func (r *graphML) root() {
	for e := range r.children {
		switch name := e.Name.Local; {
		case r.started && (name == "key" || name == "graph"):
			r.failf("<%s> follows the first graph; a file may hold one graph, after its keys", name)
		case name == "key":
			r.key(e)
		case name == "graph":
			r.started = true
			r.chooseWeight()
			r.chooseAxes()
			if r.draft.Directed = e.attr("edgedefault") != "undirected"; r.in.opts.length != "" {
				r.length = r.named(&r.edges, "--length", r.in.opts.length)
			}
			r.graph(e)
		}
	}
}

func (r *graphML) key(e xmlElement) {
	declared := attribute{
		name:    cmp.Or(e.attr("attr.name"), e.attr("id")),
		numeric: slices.Contains([]string{"int", "long", "float", "double"}, e.attr("attr.type")),
	}
	for child := range r.children {
		if child.Name.Local == "default" {
			declared.preset = r.content()
		}
	}
	for domain, owner := range map[string]*attributes{"node": &r.nodes, "edge": &r.edges, "graph": &r.graphs} {
		if scope := cmp.Or(e.attr("for"), "all"); scope == domain || scope == "all" {
			owner.declare(e.attr("id"), declared)
		}
	}
}

// named returns the attribute that the user gave to a flag.
func (r *graphML) named(owner *attributes, flag, name string) *attribute {
	if i := table.Named(owner.names(), name); i >= 0 {
		return owner.list[i]
	}
	r.failf("%s %s: there is no such attribute; the choices are %.500q", flag, table.Quote(name), strings.Join(owner.names(), ", "))
	return nil
}

func (r *graphML) chooseWeight() {
	var usual, numeric []string
	for _, a := range r.edges.list {
		if slices.Contains([]string{"weight", "cost", "length", "distance", "dist"}, table.Key(a.name)) {
			usual = append(usual, a.name)
		} else if a.numeric || table.Weights([]string{a.name}) != nil { // OSMnx declares every attribute a string.
			numeric = append(numeric, a.name)
		}
	}
	switch asked := r.in.opts.weight; {
	case asked == "none" && r.edges.byName[asked] == nil:
	case asked != "":
		r.weight = r.named(&r.edges, "--weight", asked)
	case len(usual) > 1:
		r.failf("the weight could be any of %.500q; choose one with --weight", strings.Join(usual, ", "))
	case len(usual) == 1:
		r.weight = r.edges.byName[usual[0]]
	case len(numeric) > 0:
		r.in.warn("each edge weighs 1; to use one of %.500q, name it with --weight", strings.Join(numeric, ", "))
	}
	if r.weight == nil {
		r.in.note("weight: 1 for each edge")
	} else {
		r.draft.Origin.Weight = r.weight.name
		r.in.note("weight: attribute %s", table.Quote(r.weight.name))
	}
}

func (r *graphML) chooseAxes() {
	for _, name := range r.in.opts.pointColumns {
		r.axes = append(r.axes, r.named(&r.nodes, "--point-columns", name))
	}
	if p, ok := table.FindPoint(r.nodes.names()); ok && r.axes == nil {
		r.axes, r.degrees = []*attribute{r.nodes.list[p.X], r.nodes.list[p.Y]}, p.Degrees
	}
	if r.in.opts.coords != "" {
		r.axes = nil
	}
}

func (r *graphML) graph(e xmlElement) {
	undirected := e.attr("edgedefault") == "undirected"
	for child := range r.children {
		switch child.Name.Local {
		case "node":
			r.node(child)
		case "edge":
			r.edge(child, undirected)
		case "data":
			r.datum(&r.graphs, child)
		case "hyperedge":
			r.failf("hyperedges are not supported")
		}
	}
}

func (r *graphML) datum(owner *attributes, e xmlElement) {
	if a := owner.byKey[e.attr("key")]; a != nil {
		a.value = r.content()
	}
}

// contents reads the data of a node or an edge, and any graph inside it. The
// schema puts that graph last, so finish is called before it.
func (r *graphML) contents(owner *attributes, finish func()) {
	for child := range r.children {
		switch child.Name.Local {
		case "data":
			r.datum(owner, child)
		case "graph":
			finish()
			finish = func() {}
			r.graph(child)
		}
	}
	finish()
}

func (r *graphML) slot(e xmlElement, name string) uint32 {
	id := e.attr(name)
	if id == "" || len(id) > table.MaxID {
		r.failf("the %s of <%s> is missing, or longer than %d bytes", name, e.Name.Local, table.MaxID)
	}
	return r.draft.Names.Slot([]byte(id))
}

func (r *graphML) node(e xmlElement) {
	slot := r.slot(e, "id")
	r.contents(&r.nodes, func() {
		var point []float64
		for _, axis := range r.axes {
			// Writers put NaN where a vertex has no value.
			if text := axis.take(); text != "" && !strings.EqualFold(text, "nan") {
				point = append(point, r.number("coordinate", text))
			}
		}
		if len(point) > 0 && len(point) == len(r.axes) {
			r.draft.SetCoords(slot, point...)
		}
	})
}

func (r *graphML) edge(e xmlElement, undirected bool) {
	tail, head := r.slot(e, "source"), r.slot(e, "target")
	if directed := e.attr("directed"); directed != "" {
		undirected = directed == "false" || directed == "0"
	}
	r.contents(&r.edges, func() {
		r.seen++
		weight, length := "1", ""
		if r.length != nil {
			length = cmp.Or(r.length.value, r.length.preset)
		}
		if r.weight != nil {
			weight = r.weight.take()
		}
		skip := weight == "" && r.in.opts.skipUnweighted
		if weight == "" && !skip {
			r.failf("the edge from %s to %s has no %s; give --skip-unweighted to drop such edges",
				table.Quote(e.attr("source")), table.Quote(e.attr("target")), table.Quote(r.weight.name))
		}
		if r.length != nil {
			if r.length.take(); skip {
				length = "0"
			}
			r.draft.Lengths = append(r.draft.Lengths, r.quantity("length", length))
		}
		if !skip {
			r.draft.AddEdge(tail, head, r.quantity("weight", weight), r.seen)
			r.twoWay = append(r.twoWay, undirected)
		}
	})
}

func (r *graphML) quantity(what, text string) float64 {
	x, ok := table.ParseFloat([]byte(text))
	if !ok {
		r.failf("%s %s is not a number", what, table.Quote(text))
	} else if err := checkWeight(x, []byte(text)); err != nil {
		r.failf("%w", err)
	}
	return x
}

// degreeSystem matches the ways in which OSMnx has named longitude and latitude.
var degreeSystem = regexp.MustCompile(`(?i)epsg:+4326\b|proj=longlat|^wgs ?84$`)

func (r *graphML) settleMetric() error {
	d, crs := r.draft, r.graphs.byName["crs"]
	if crs != nil && r.edges.byName["osmid"] != nil { // OSMnx
		units := map[*attribute]string{r.edges.byName["length"]: "m", r.edges.byName["travel_time"]: "s"}
		delete(units, nil)
		d.Origin.WeightUnit, d.Origin.LengthUnit = units[r.weight], units[r.length]
	}
	if d.Dims == 0 || !r.in.opts.isGeographic(r.degrees || crs != nil && degreeSystem.MatchString(crs.take())) {
		return nil
	}
	if d.Dims != 2 {
		return fmt.Errorf("a geographic vertex has a longitude and a latitude, not %d coordinates", d.Dims)
	}
	d.Metric = geo.GreatCircle
	for i := 0; i < len(d.Coords); i += 2 {
		if err := checkDegrees(d.Coords[i], d.Coords[i+1]); err != nil {
			return fmt.Errorf("node %s: %w; give --metric euclidean", table.Quote(d.Names.ID(uint32(i/2))), err)
		}
	}
	return nil
}
