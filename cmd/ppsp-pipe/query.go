package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/tools/verify"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// query is what the query commands share: their flags, and once run has begun,
// all that lies between a graph's file and the output.
type query struct {
	*console
	reading *graphFlags
	engine  *engineFlags
	nats    *natsFlags

	output                 results.Options
	outputPath             string
	rawOutput              bool   // the answers go on to Parquet, which no spreadsheet runs
	from, to               string // the columns of a pair's ends
	stats, explain, verify bool
	keepGoing              bool    // only some commands have the flag
	reverse                bool    // likewise
	keep                   keeping // likewise
	likelyPoints           bool    // the call has a list that, on a map, is seldom of ids
	maxCost                amount
	changes                changeFlags
	snapping               service.Snapping
	timeout                time.Duration
	dots                   bool // GeoJSON has a row's target alone, unless it has a path

	*service.Query
	checker *verify.Checker // nil without --verify
	writer  *results.Writer
	work    pipeline.Stats
	writing time.Duration
}

// newQuery gives cmd the flags of a query, and makes it load the graph that its
// first argument names and pass the others to answer.
func newQuery(c *console, cmd *cobra.Command, answer func(ctx context.Context, q *query, args []string) error) *query {
	q := newSummary(c, cmd, []string{results.CSV, results.JSON, results.GeoJSON}, answer)
	section(cmd, outputSection, func(flags *pflag.FlagSet) {
		flags.BoolVar(&q.output.Paths, "paths", false, "also give each path's vertices and edges")
		flags.BoolVar(&q.output.Lengths, "show-length", false, "also give the second quantity, such as the metres of the fastest route")
		flags.BoolVar(&q.verify, "verify", false, "check each answer against plain Dijkstra")
	})
	return q
}

// newSummary is newQuery without the flags that are about single paths. The first of
// the formats is the default.
func newSummary(c *console, cmd *cobra.Command, formats []string, answer func(ctx context.Context, q *query, args []string) error) *query {
	q := &query{console: c, output: results.Options{Format: formats[0]}}
	section(cmd, outputSection, func(flags *pflag.FlagSet) {
		choiceFlag(flags, &q.output.Format, "format", "how to write the answers", formats...)
		flags.Var((*file)(&q.outputPath), "output", "write the answers to `FILE`, whole or not at all; its extension picks the format, .parquet included")
		flags.BoolVar(&q.stats, "stats", false, "end standard error with the time and work, as JSON")
		flags.BoolVar(&q.explain, "explain", false, "tell the plan, and why, on standard error")
	})
	section(cmd, listSection, func(flags *pflag.FlagSet) {
		flags.StringVar(&q.from, "from-column", "", "the `COLUMN` of a list's sources, or two such as lon,lat")
		flags.StringVar(&q.to, "to-column", "", "the `COLUMN` of a list's targets, or two such as lon,lat")
	})
	section(cmd, limitSection, func(flags *pflag.FlagSet) {
		q.changes.add(flags)
		flags.Var(&q.maxCost, "max-cost", "look for no path longer than X")
		flags.DurationVar(&q.timeout, "timeout", 0, "give up after `TIME`, such as 30s")
	})
	q.reading, q.engine = addGraphFlags(cmd), addEngineFlags(cmd)
	addSnapFlags(cmd, &q.snapping)
	q.nats = addNATSFlags(c, cmd, "get the answers from the workers that have joined the NATS server at `URL`")
	cmd.PersistentPreRunE = q.checkOutput
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if q.timeout < 0 {
			return wrongCallf("--timeout cannot be negative")
		}
		ctx := cmd.Context()
		if q.timeout > 0 {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, q.timeout)
			defer cancel()
			defer c.endWith(ctx)()
		}
		q.likelyPoints = cmd.Flags().Changed("sources")
		q.reading.sharedID = hasList(cmd)
		wide, _ := cmd.Flags().GetBool("wide") // Only matrix has it.
		err := q.toOutput(ctx, wide, func() error {
			return q.run(ctx, args[0], func(ctx context.Context) error { return answer(ctx, q, args[1:]) })
		})
		switch {
		case errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil:
			return fmt.Errorf("not finished within --timeout %v", q.timeout)
		case errors.Is(err, pipeline.ErrMemory):
			return fmt.Errorf("%w; raise --max-memory", err)
		}
		return err
	}
	return q
}

func (q *query) run(ctx context.Context, path string, answer func(context.Context) error) error {
	if err := q.nats.checkQuery(); err != nil {
		return err
	}
	q.reading.parts = q.nats.URL != ""
	if err := q.engine.settle(); err != nil {
		return err
	}
	start := time.Now()
	g, err := q.reading.load(ctx, q.console, path, q.engine.options()...)
	if err != nil {
		return err
	}
	q.engine.limitRuntime()
	loaded := time.Now()
	q.Query = service.NewQuery(g)
	q.Snapping, q.Warner = q.snapping, service.NewWarner(q.warn)
	defer q.Warner.Finish()
	q.Reverse = q.reverse
	if err := q.applyChanges(ctx); err != nil {
		return err
	}
	if q.likelyPoints {
		var preparing sync.WaitGroup
		defer preparing.Wait()
		preparing.Go(q.PrepareSnaps) // beside the making of the engine, which keeps one core busy
	}
	q.noteSeconds()
	if err := q.chooseDetail(); err != nil {
		return err
	}
	options := q.engineOptions()
	if q.nats.URL != "" {
		client, err := q.dial(ctx)
		if err != nil {
			return err
		}
		defer q.hangUp(ctx, client)
		options = append(options, client.Option())
	}
	if err := q.start(options); err != nil {
		return err
	}
	err = answer(ctx)
	answered := time.Now()
	err = cmp.Or(err, q.writer.Close(err == nil), q.Engine.Close())
	if q.stats {
		q.lastLine = q.statsLine(loaded.Sub(start), answered.Sub(loaded)-q.writing)
	}
	return err
}

func (q *query) engineOptions() []pipeline.Option {
	options := append(q.engine.options(), pipeline.WithStats(&q.work), pipeline.WithProgress(q.showBuild))
	if q.maxCost.given {
		options = append(options, pipeline.WithMaxCost(q.maxCost.value))
	}
	if q.explain {
		options = append(options, pipeline.WithExplain(q.note))
	}
	return options
}

// start makes the engine, the checker and the writer. The engine gets the graph
// with the call's changes, so that any index is built for that.
func (q *query) start(options []pipeline.Option) (err error) {
	q.PlanPairs = q.explain || q.engine.method != algorithms.AutoMethod
	q.Engine, err = pipeline.New(q.Graph, options...)
	if err != nil {
		return err
	}
	if q.verify {
		maxCost := math.Inf(1)
		if q.maxCost.given {
			maxCost = q.maxCost.value
		}
		q.checker = verify.New(q.Graph, maxCost)
	}
	if q.reverse {
		q.checker = q.checker.Reversed()
	}
	q.writer = results.NewWriter(q.stdout, q.Graph, q.output)
	return nil
}

// chooseDetail asks for what the output shows, or says why the graph cannot give it.
func (q *query) chooseDetail() error {
	q.output.RawIDs = q.reading.rawIDs || q.rawOutput
	q.output.OnEarth = q.OnEarth()
	q.output.Lengths = q.output.Lengths || q.reading.length != ""
	drawn := q.output.Format == results.GeoJSON
	q.Paths, q.Lengths = q.output.Paths, q.output.Lengths
	q.Dots = drawn && q.dots && !q.Paths
	q.Lines = drawn && !q.Dots
	if err := q.checkDrawable(); err != nil {
		return err
	}
	if q.Lengths && !q.HasLengths() {
		return service.ErrNoLengths
	}
	return nil
}

// checkDrawable says why the graph cannot give GeoJSON, if the output is that.
func (q *query) checkDrawable() error {
	switch {
	case q.output.Format != results.GeoJSON:
	case q.Dimensions() < 2:
		return errors.New("GeoJSON needs a graph with coordinates; give them with --coords")
	case !q.OnEarth() && !q.rawOutput:
		q.warn("the coordinates are not longitude and latitude, which a GIS expects of GeoJSON")
	}
	return nil
}

// noteSeconds keeps a map's travel times, which the output calls distance, from
// being taken for metres.
func (q *query) noteSeconds() {
	if origin := layout.Of(q.Graph).Origin; q.reading.weight == "" && origin.WeightUnit == "s" && origin.Profile != "" {
		q.say("distance is travel time in seconds; read the map with --weight distance for metres, or give --weight time to hide this note")
	}
}

func (q *query) listOptions(path string) lists.Options {
	dialect := rows.Dialect{RawIDs: q.reading.rawIDs, Decimal: byte(q.reading.decimal)}
	return lists.Options{
		Name: inputName(path), Dialect: dialect, KeepGoing: q.keepGoing, Warn: q.warn, LoadLimit: int64(q.reading.loadLimit),
		IDColumn: q.reading.id, FromColumn: q.from, ToColumn: q.to, PointColumns: q.reading.pointColumns,
	}
}

// hasList reports whether a call reads a list of pairs or of vertices.
func hasList(cmd *cobra.Command) bool {
	return cmd.Name() == "batch" || cmd.Name() == "flow" || slices.ContainsFunc([]string{"sources", "targets", "stops", "close"}, cmd.Flags().Changed)
}

// showProgress starts the meter, unless the answers would run over it.
func (q *query) showProgress(work, unit string) (stop func()) {
	if q.answersShow {
		return func() {}
	}
	return q.meter.Start(work, unit)
}

// check verifies the first count of some answers, if the user has asked for that.
func (q *query) check(ctx context.Context, answers results.Rows, count int) error {
	var row service.Row
	for i := 0; i < count && q.checker != nil; i++ {
		answers.Row(i, &row)
		if err := cmp.Or(ctx.Err(), q.checker.Result(&row.Result)); err != nil {
			return err
		}
	}
	return nil
}

// write runs a function that writes answers, off the clock of --stats.
func (q *query) write(rows func() error) error {
	defer func(start time.Time) { q.writing += time.Since(start) }(time.Now())
	return rows()
}

func (q *query) statsLine(loading, querying time.Duration) string {
	stats := struct {
		Load      float64  `json:"load_seconds"`
		Query     float64  `json:"query_seconds"`
		Index     *float64 `json:"index_seconds,omitempty"`
		Algorithm string   `json:"algorithm"`
		Rounds    int64    `json:"rounds"`
		Scanned   int64    `json:"vertices_scanned"`
		Relaxed   int64    `json:"arcs_relaxed"`
		Messages  int64    `json:"messages"`
	}{
		Load: seconds(loading), Query: seconds(querying), Algorithm: q.work.Algorithm,
		Rounds: q.work.Rounds, Scanned: q.work.VerticesScanned, Relaxed: q.work.ArcsRelaxed, Messages: q.work.Messages,
	}
	if !q.engine.namesSearch() {
		// The engine's total has the builds in the background, which belong to no query.
		// The query's has those of a cluster's workers.
		building := max(q.Engine.Stats().IndexTime, q.work.IndexTime)
		stats.Index = new(seconds(min(building, querying)))
	}
	line, _ := json.Marshal(stats) // Finite numbers and a string cannot fail.
	return string(line)
}

// seconds rounds once, so it has no stray digits as Duration.Seconds may.
func seconds(d time.Duration) float64 { return float64(d) / float64(time.Second) }
