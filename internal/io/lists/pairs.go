package lists

import (
	"cmp"
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/source/tntp"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Pair is a row of a pair list.
type Pair struct {
	Source, Target Endpoint
	Line           int
	Kept           []string // the cells of Options.Keep
	Demand         float64  // the number of trips
	// Err is what is wrong with this row, if anything. The endpoints then hold
	// only Label and IsPoint, and the rows after it can still be read.
	Err error
}

// Pairs yields the rows of a pair list, each as soon as its
// line has arrived. Without a header the first two columns hold the ids.
// Other columns are ignored. An error beside a Pair means that the list cannot
// be read further, and is the last thing yielded. A good row of ids allocates
// nothing.
func Pairs(r io.Reader, g *graph.Graph, opts Options) iter.Seq2[Pair, error] {
	return func(yield func(Pair, error) bool) {
		l := &list{Options: opts, g: g, ifPoints: "if the rows are points, call the columns from_lon, from_lat, to_lon and to_lat"}
		defer l.close()
		if err := l.pairs(r, func(p Pair) bool { return yield(p, nil) }); err != nil {
			yield(Pair{}, l.placed(err))
		}
	}
}

func (l *list) pairs(r io.Reader, yield func(Pair) bool) error {
	if err := l.open(r, rows.Config{Cells: 2, IsHeader: l.namesPair, Live: true}); err != nil {
		return err
	}
	if l.t.Kind != "" && l.t.Width < 2 {
		return errors.New("this list has one column, and a pair needs two")
	}
	if l.t.Kind == tntp.Name {
		l.Demand = cmp.Or(l.Demand, tntp.DemandColumn)
	}
	demand, err := columns.Demand.Given(l.t, l.Demand)
	if err != nil {
		return err
	}
	if likely := columns.Demand.Find(l.t.Header); l.CountsTrips && demand < 0 && likely >= 0 {
		l.warnf(l.t.HeaderLine, "%s is not applied, so each row is one trip; --demand applies it", l.t.Name(likely))
	}
	source, target, err := l.pairPlaces()
	if err != nil {
		return err
	}
	for l.t.Next() {
		p := Pair{Line: l.t.Line(), Kept: l.keptCells()}
		var sourceErr, targetErr, demandErr error
		p.Source, sourceErr = l.endpoint(source)
		p.Target, targetErr = l.endpoint(target)
		p.Demand, demandErr = l.demand(demand)
		if err := cmp.Or(sourceErr, targetErr, demandErr); err != nil {
			p.Source = Endpoint{Label: l.label(source), IsPoint: source.point != nil}
			p.Target = Endpoint{Label: l.label(target), IsPoint: target.point != nil}
			p.Err = l.placed(err)
		}
		if !yield(p) {
			return nil
		}
	}
	return l.t.Err()
}

func (l *list) demand(column int) (float64, error) {
	if column < 0 {
		return 1, nil
	}
	trips, err := l.t.Number(column, "demand")
	if err == nil && !(trips >= 0 && trips <= layout.MaxWeight) {
		err = l.t.Errorf("demand %s is not a finite number of trips from 0 up", text.Quote(l.t.Cell(column)))
	}
	return trips, cmp.Or(l.t.CheckRow(), err)
}

func (l *list) namesPair(cells []string) bool {
	return len(columns.Points(cells)) > 1 || l.namesEndpoints(cells)
}

func (l *list) pairPlaces() (source, target place, err error) {
	if l.FromColumn != "" || l.ToColumn != "" {
		return l.givenPlaces()
	}
	ends := columns.Endpoints(l.t.Header)
	source, target = place{what: "source", id: ends.Source}, place{what: "target", id: ends.Target}
	points, certainty := columns.TwoPoints(l.t)
	if certainty == columns.Possible && ends.Certainty == columns.Unnamed {
		// In home,work,home_lon,home_lat and so on, the points only show where two vertices are.
		from, to := points[0].Namesake(l.t.Header), points[1].Namesake(l.t.Header)
		if l.holdsVertices(from) && l.holdsVertices(to) {
			return place{what: "source", id: from}, place{what: "target", id: to}, nil
		}
	}
	if certainty == columns.Unnamed || certainty < ends.Certainty && certainty == columns.Possible || !l.wantsPoints(source.id) {
		source.id, target.id = l.endpoints()
		return source, target, nil
	}
	source.point, target.point = &points[0], &points[1]
	coordinates := []int{points[0].X, points[0].Y, points[1].X, points[1].Y}
	if ends.Certainty == columns.Unnamed || l.IDColumn != "" || slices.Contains(coordinates, source.id) {
		source.id = l.labelColumn(coordinates...)
		target.id = source.id
	}
	return source, target, nil
}

// givenPlaces returns the ends that the user named. Where that is only one, the
// other must have one of the usual names.
func (l *list) givenPlaces() (source, target place, err error) {
	ends := columns.Endpoints(l.t.Header)
	source, sourceErr := l.givenPlace(columns.From, l.FromColumn, "source", ends.Source)
	target, targetErr := l.givenPlace(columns.To, l.ToColumn, "target", ends.Target)
	if err := cmp.Or(sourceErr, targetErr); err != nil {
		return source, target, err
	}
	if source.point == nil && target.point == nil && source.id == target.id && l.FromColumn != l.ToColumn {
		err = text.Errorf(l.t.HeaderLine, "%s would be both ends; give both --from-column and --to-column", l.t.Name(source.id))
	}
	return source, target, err
}

func (l *list) givenPlace(role columns.Role, name, what string, usual int) (place, error) {
	if name == "" {
		if usual < 0 {
			usual = columns.Find(l.t.Header, what)
		}
		if usual < 0 {
			return place{}, text.Errorf(l.t.HeaderLine, "no column is called %s; pick it from %s with %s", what, l.t.Names(), role.Option)
		}
		return place{what: what, id: usual}, nil
	}
	given, err := role.OneOrTwo(l.t, name)
	if err != nil {
		return place{}, err
	}
	return l.placeIn(given, what), nil
}
