package cluster

import (
	"context"
	"fmt"
	"time"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/choice"
)

const (
	// maxItems is the most items that a plan is cut into: enough to keep many workers
	// level, and few enough that the queue costs little beside an index's answers.
	maxItems = 256
	// maxColumnItems is that for a table that is cut into columns. It is lower since
	// an index looks up every source again for each item.
	maxColumnItems = 32
	// maxCells bounds the answers of an item, and so a worker's memory, unless the item
	// is a single row or column.
	maxCells = 1 << 22
)

// queueSolver answers one call's questions through the work queue.
type queueSolver struct {
	job     *job
	graph   *layout.Graph // the routing graph
	config  choice.Config
	options *wire.Options
}

// Solver implements choice.Delegate.
func (j *job) Solver(g *layout.Graph, config choice.Config) (solver.Solver, error) {
	if config.Search.Heuristic != nil {
		return nil, errCustomBound
	}
	options := wire.EncodeOptions(config)
	options.RoutingGraph = sketch(g)
	return &queueSolver{job: j, graph: g, config: config, options: options}, nil
}

func (s *queueSolver) newPlan() *plan { return &plan{job: s.job, repeats: 1} }

// add appends an item to a plan. use gets its result, and may refuse it.
func (s *queueSolver) add(p *plan, item *wire.Item, use func(*wire.Result) error) {
	item.Options = s.options
	p.items = append(p.items, workItem{body: wire.Marshal(item), use: func(result *wire.Result) error {
		if err := use(result); err != nil {
			return err
		}
		s.account(p, result)
		return nil
	}})
}

func (s *queueSolver) account(p *plan, result *wire.Result) {
	s.config.Accountant.Account(result.Algorithm, result.Counts.Decode())
	// Workers build side by side, so the longest build counts. A stored result's may
	// be of an earlier run.
	took := min(time.Duration(result.IndexNanoseconds), time.Since(p.began))
	if took > p.indexTime {
		s.config.Accountant.AccountBuild(took - p.indexTime)
		p.indexTime = took
	}
	s.say(result.Reasons...)
}

func (s *queueSolver) say(lines ...string) {
	for _, line := range lines {
		if s.config.Search.Say != nil {
			s.config.Search.Say(line)
		}
	}
}

// copyAnswers checks the answers to so many questions, and writes each in its place.
func (s *queueSolver) copyAnswers(result *wire.Result, count int, cellAt func(int) cell, out *solver.Answers) error {
	options := s.config.Search.Options
	answers, err := result.Answers.Decode()
	if err != nil {
		return err
	}
	if err := checkAnswers(answers, count, cellAt, options, s.graph); err != nil {
		return err
	}
	for i := range count {
		place := cellAt(i).place
		out.Distances[place] = answers.Distances[i]
		if options.Lengths {
			out.Lengths[place] = answers.Lengths[i]
		}
		if options.Paths {
			out.Paths[place] = answers.Paths[i]
		}
	}
	return nil
}

// Pairs implements solver.Solver.
func (s *queueSolver) Pairs(ctx context.Context, sources, targets *solver.Ends, out *solver.Answers, ready func(int)) error {
	lists, err := s.cutPairs(sources, targets)
	if err != nil {
		return err
	}
	answered := make([]bool, sources.Len())
	firstOpen := 0
	p := s.newPlan()
	for _, pairs := range lists {
		item := &wire.Item{Kind: wire.Item_PAIRS, Sources: new(wire.Ends), Targets: new(wire.Ends)}
		if s.config.Search.Lone {
			item.Kind = wire.Item_LONE_PAIR
		}
		for _, pair := range pairs {
			item.Sources.Add(sources.At(pair))
			item.Targets.Add(targets.At(pair))
		}
		cellAt := func(i int) cell { return cell{sources.At(pairs[i]), targets.At(pairs[i]), pairs[i]} }
		s.add(p, item, func(result *wire.Result) error {
			if err := s.copyAnswers(result, len(pairs), cellAt, out); err != nil || ready == nil {
				return err
			}
			for _, pair := range pairs {
				answered[pair] = true
			}
			for firstOpen < len(answered) && answered[firstOpen] {
				firstOpen++
			}
			ready(firstOpen)
			return nil
		})
	}
	return s.job.run(ctx, p)
}

// cutPairs returns the pairs of each item. It plans them as the search would, and keeps
// each group whole, so that a worker without an index shares the same searches.
func (s *queueSolver) cutPairs(sources, targets *solver.Ends) ([][]int, error) {
	count := sources.Len()
	switch {
	case count == 0:
		return nil, nil
	case s.config.Search.Lone:
		return [][]int{{0}}, nil
	}
	config := s.config.Search.Config
	config.Explain = s.config.Search.Say != nil
	planner, err := algorithms.NewPlanner(wrap(s.graph), config)
	if err != nil {
		return nil, err
	}
	searches := planner.BatchOfEnds(count, func(yield func(source, target solver.End) bool) {
		for i := range count {
			if !yield(sources.At(i), targets.At(i)) {
				return
			}
		}
	})
	s.say(searches.Reasons...)

	groupsPerItem := max(ceilDiv(searches.Groups(), maxItems), 1)
	lists := make([][]int, max(ceilDiv(searches.Groups(), groupsPerItem), 1))
	itemOf := make([]int, searches.Questions())
	item := 0
	for question := range itemOf {
		if item+1 < len(lists) && question >= searches.FirstQuestion((item+1)*groupsPerItem) {
			item++
		}
		itemOf[question] = item
	}
	item = 0
	for pair := range count {
		// A pair that needs no search goes with the one before it.
		if question, _ := searches.Question(pair); question >= 0 {
			item = itemOf[question]
		}
		lists[item] = append(lists[item], pair)
	}
	return lists, nil
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// queueTable sends each band of a table as a plan.
type queueTable struct {
	*queueSolver
	targets  *solver.Ends
	rowsLeft int
}

// Table implements solver.Solver.
func (s *queueSolver) Table(_ context.Context, targets *solver.Ends) (solver.Table, error) {
	return &queueTable{queueSolver: s, targets: targets, rowsLeft: s.config.Rows}, nil
}

// Rows cuts a band into rows, or into columns if it is tall, since searches start from
// the shorter side. The other side is stored once for all the items.
func (t *queueTable) Rows(ctx context.Context, sources *solver.Ends, out *solver.Answers) error {
	rows, columns := sources.Len(), t.targets.Len()
	if rows == 0 || columns == 0 {
		return nil
	}
	p := t.newPlan()
	p.repeats = float64(max(t.rowsLeft, rows)) / float64(rows)
	t.rowsLeft -= rows
	// add appends the item for a rectangle of the band.
	add := func(item *wire.Item, top, left, height, width int) {
		cellAt := func(i int) cell {
			row, column := top+i/width, left+i%width
			return cell{sources.At(row), t.targets.At(column), row*columns + column}
		}
		t.add(p, item, func(result *wire.Result) error { return t.copyAnswers(result, height*width, cellAt, out) })
	}
	if rows > 2*columns {
		shared := p.share(sources)
		step := linesPerItem(columns, rows, maxColumnItems)
		for left := 0; left < columns; left += step {
			width := min(step, columns-left)
			add(&wire.Item{Kind: wire.Item_COLUMNS, Shared: shared, Targets: wire.EncodeEnds(t.targets, left, left+width)}, 0, left, rows, width)
		}
	} else {
		shared := p.share(t.targets)
		step := linesPerItem(rows, columns, maxItems)
		for top := 0; top < rows; top += step {
			height := min(step, rows-top)
			add(&wire.Item{Kind: wire.Item_ROWS, Shared: shared, Sources: wire.EncodeEnds(sources, top, top+height)}, top, 0, height, columns)
		}
	}
	t.say(fmt.Sprintf("a band of %d × %d, as %d work items", rows, columns, len(p.items)))
	return t.job.run(ctx, p)
}

// linesPerItem returns how many rows, or columns, of some length go in one item.
func linesPerItem(lines, length, items int) int {
	return max(min(ceilDiv(lines, items), maxCells/length), 1)
}

// Nearest implements solver.Solver.
func (s *queueSolver) Nearest(ctx context.Context, source solver.End, targets *solver.Ends, k int, out *solver.Answers) error {
	item := &wire.Item{Kind: wire.Item_NEAREST, Sources: new(wire.Ends).Add(source), Targets: wire.EncodeEnds(targets, 0, targets.Len()), K: int64(k)}
	cellAt := func(i int) cell { return cell{source, targets.At(i), i} }
	p := s.newPlan()
	s.add(p, item, func(result *wire.Result) error { return s.copyAnswers(result, targets.Len(), cellAt, out) })
	return s.job.run(ctx, p)
}

// Tree implements solver.Solver.
func (s *queueSolver) Tree(ctx context.Context, root solver.End, backward bool) (solver.Tree, error) {
	var tree solver.Tree
	withParents := hasParents(s.config.Search.Options, root)
	item := &wire.Item{Kind: wire.Item_TREE, Sources: new(wire.Ends).Add(root), Backward: backward}
	p := s.newPlan()
	s.add(p, item, func(result *wire.Result) (err error) {
		tree, err = result.Tree.Decode(s.graph.Vertices, withParents)
		if err == nil && withParents {
			return checkParents(tree, root, s.graph)
		}
		return err
	})
	if err := s.job.run(ctx, p); err != nil {
		return nil, err
	}
	return tree, nil
}

// hasParents reports whether a solver.Tree must know its parents.
func hasParents(options solver.Options, root solver.End) bool {
	return options.Paths || options.Lengths || len(root) > 1
}
