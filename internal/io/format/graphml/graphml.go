// Package graphml reads GraphML.
package graphml

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Format describes the files that this package reads.
var Format = &format.Format{
	Name: "graphml", Extensions: []string{".graphml"}, Sniff: sniffGraphML, Takes: []string{"WithIDColumn", "WithEdgeIDColumn"}, Read: readGraphML,
}

// GraphML, as OSMnx, NetworkX, igraph and Gephi write it. <key> elements declare
// attributes, and the <data> elements of a node, an edge or the graph give
// their values. Nested graphs are flattened.

func sniffGraphML(in *format.Input) bool { return text.RootName(in.Text) == "graphml" }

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
	shared := a.byName[like.name]
	shared.preset = cmp.Or(shared.preset, like.preset)
	a.byKey[key] = shared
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
	*text.XML
	in                   *format.Input
	draft                *build.Draft
	nodes, edges, graphs attributes

	weight, length *attribute
	id, edgeID     *attribute // those that the user named
	axes           []*attribute
	degrees        bool // the axes are named as longitude and latitude

	ids map[uint32]string // by slot, if the user named their attribute

	started bool
	twoWay  []bool // by entry of the draft
	seen    uint32 // edges, skipped ones included
}

func readGraphML(in *format.Input, d *build.Draft) error {
	r := graphML{XML: text.NewXML(in.Content), in: in, draft: d}
	if err := r.Document("graphml", r.root); err != nil {
		return err
	}
	if skipped := int(r.seen) - len(d.Tails); skipped > 0 {
		in.Warn("skipped %s without a weight", text.Plural(skipped, "edge"))
	}
	in.ApplyDirections(d, r.twoWay)
	if err := r.rename(); err != nil {
		return err
	}
	return r.settleMetric()
}

func (r *graphML) root() {
	for e := range r.Children {
		switch name := e.Name.Local; {
		case r.started && (name == "key" || name == "graph"):
			r.Failf("<%s> follows the first graph; a file may hold one graph, after its keys", name)
		case name == "key":
			r.key(e)
		case name == "graph":
			r.started = true
			r.chooseWeight()
			r.chooseAxes()
			r.chooseGiven()
			r.draft.Directed = e.Attribute("edgedefault") != "undirected"
			r.graph(e)
		}
	}
}

func (r *graphML) key(e text.Element) {
	declared := attribute{
		name:    cmp.Or(e.Attribute("attr.name"), e.Attribute("id")),
		numeric: slices.Contains([]string{"int", "long", "float", "double"}, e.Attribute("attr.type")),
	}
	for child := range r.Children {
		if child.Name.Local == "default" {
			declared.preset = r.Content()
		}
	}
	for domain, owner := range map[string]*attributes{"node": &r.nodes, "edge": &r.edges, "graph": &r.graphs} {
		if scope := cmp.Or(e.Attribute("for"), "all"); scope == domain || scope == "all" {
			owner.declare(e.Attribute("id"), declared)
		}
	}
}

// named returns the attribute that the user gave to an option.
func (r *graphML) named(owner *attributes, option, name string) *attribute {
	if i := columns.Named(owner.names(), name); i >= 0 {
		return owner.list[i]
	}
	r.Failf("%s %s: there is no such attribute; the choices are %.500q", option, text.Quote(name), strings.Join(owner.names(), ", "))
	return nil
}

func (r *graphML) chooseWeight() {
	var usual, numeric []string
	for _, a := range r.edges.list {
		if slices.Contains([]string{"weight", "cost", "length", "distance", "dist"}, columns.Key(a.name)) {
			usual = append(usual, a.name)
		} else if a.numeric || columns.Weights([]string{a.name}) != nil { // OSMnx declares every attribute a string.
			numeric = append(numeric, a.name)
		}
	}
	switch asked := r.in.Options.Weight; {
	case asked == "none" && r.edges.byName[asked] == nil:
	case asked != "":
		r.weight = r.named(&r.edges, "WithWeight", asked)
	case len(usual) > 1:
		r.Failf("the weight could be any of %.500q; choose one with WithWeight", strings.Join(usual, ", "))
	case len(usual) == 1:
		r.weight = r.edges.byName[usual[0]]
	case len(numeric) > 0:
		r.in.Warn("each edge weighs 1; to use one of %.500q, name it with WithWeight", strings.Join(numeric, ", "))
	}
	if r.weight == nil {
		r.in.Note("weight: 1 for each edge")
	} else {
		r.draft.Origin.Weight = r.weight.name
		r.in.Note("weight: attribute %s", text.Quote(r.weight.name))
	}
}

func (r *graphML) chooseAxes() {
	for _, name := range r.in.Options.PointColumns {
		r.axes = append(r.axes, r.named(&r.nodes, "WithPointColumns", name))
	}
	if p, ok := columns.FindPoint(r.nodes.names()); ok && r.axes == nil {
		r.axes, r.degrees = []*attribute{r.nodes.list[p.X], r.nodes.list[p.Y]}, p.Degrees
	}
	if r.in.Options.Coords != "" {
		r.axes = nil
	}
}

func (r *graphML) graph(e text.Element) {
	undirected := e.Attribute("edgedefault") == "undirected"
	for child := range r.Children {
		switch child.Name.Local {
		case "node":
			r.node(child)
		case "edge":
			r.edge(child, undirected)
		case "data":
			r.datum(&r.graphs, child)
		case "hyperedge":
			r.Failf("hyperedges are not supported")
		}
	}
}

func (r *graphML) datum(owner *attributes, e text.Element) {
	if a := owner.byKey[e.Attribute("key")]; a != nil {
		a.value = r.Content()
	}
}

// contents reads the data of a node or an edge, and any graph inside it. The
// schema puts that graph last, so finish is called before it.
func (r *graphML) contents(owner *attributes, finish func()) {
	for child := range r.Children {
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

func (r *graphML) slot(e text.Element, name string) uint32 {
	id := e.Attribute(name)
	if id == "" || len(id) > text.MaxID {
		r.Failf("the %s of <%s> is missing, or longer than %d bytes", name, e.Name.Local, text.MaxID)
	}
	return r.draft.Names.Slot([]byte(id))
}

func (r *graphML) node(e text.Element) {
	slot := r.slot(e, "id")
	r.contents(&r.nodes, func() {
		if r.id != nil {
			r.ids[slot] = r.id.take()
		}
		var point []float64
		for _, axis := range r.axes {
			// Writers put NaN where a vertex has no value.
			if value := axis.take(); value != "" && !strings.EqualFold(value, "nan") {
				point = append(point, r.Number("coordinate", value))
			}
		}
		if len(point) > 0 && len(point) == len(r.axes) {
			r.draft.SetCoords(slot, point...)
		}
	})
}

func (r *graphML) edge(e text.Element, undirected bool) {
	tail, head := r.slot(e, "source"), r.slot(e, "target")
	if directed := e.Attribute("directed"); directed != "" {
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
		if r.in.Options.EdgeID != "" {
			r.nameEdge(e)
		}
		missing := rows.IsMissing([]byte(weight))
		skip := missing && r.in.Options.SkipUnweighted
		if missing && !skip {
			r.Failf("the edge from %s to %s has no %s; give WithSkipUnweighted to drop such edges",
				text.Quote(e.Attribute("source")), text.Quote(e.Attribute("target")), text.Quote(r.weight.name))
		}
		if r.length != nil {
			r.length.take()
			if skip || text.IsInfinity([]byte(weight)) {
				length = "0"
			}
			r.draft.Lengths = append(r.draft.Lengths, r.quantity("length", length))
			if text.IsInfinity([]byte(length)) {
				r.Failf("the length is infinite")
			}
		}
		if !skip {
			r.draft.AddEdge(tail, head, r.quantity("weight", weight), r.seen)
			r.twoWay = append(r.twoWay, undirected)
		}
	})
}

func (r *graphML) quantity(what, value string) float64 {
	x, ok := text.ParseFloat([]byte(value))
	if !ok {
		r.Failf("%s %s is not a number", what, text.Quote(value))
	} else if err := text.CheckWeight(x, []byte(value)); err != nil {
		r.Failf("%w", err)
	}
	return x
}

func (r *graphML) settleMetric() error {
	d, crs := r.draft, r.graphs.byName["crs"]
	if crs != nil && r.edges.byName["osmid"] != nil { // OSMnx
		units := map[*attribute]string{r.edges.byName["length"]: "m", r.edges.byName["travel_time"]: "s"}
		delete(units, nil)
		d.Origin.WeightUnit, d.Origin.LengthUnit = units[r.weight], units[r.length]
	}
	var system shape.System
	if crs != nil {
		system = shape.SystemNamed(crs.take())
	}
	if d.Dims == 0 {
		return nil
	}
	if !r.in.Options.IsGeographic(r.degrees || system.Degrees) {
		if !system.Degrees && system.Name != "" {
			d.Origin.Projection = system.Name
			r.in.Note("coordinates: projected, in %s", text.Quote(system.Name))
		}
		return nil
	}
	if d.Dims != 2 {
		return fmt.Errorf("a geographic vertex has a longitude and a latitude, not %d coordinates", d.Dims)
	}
	d.Metric = geo.GreatCircle
	for i := 0; i < len(d.Coords); i += 2 {
		if err := text.CheckDegrees(d.Coords[i], d.Coords[i+1]); err != nil {
			return fmt.Errorf(`node %s: %w; give WithMetric("euclidean")`, text.Quote(d.Names.ID(uint32(i/2))), err)
		}
	}
	return nil
}
