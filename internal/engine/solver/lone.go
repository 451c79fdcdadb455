package solver

// usualSeeds is room for the seeds of a point along an edge, or of most junctions.
const usualSeeds = 4

// LonePair is the ends and the answer of one pair in one piece of memory, since a
// short query takes no longer than a few allocations would.
type LonePair struct {
	Source, Target Ends
	Answer         Answers

	seeds   [2][usualSeeds]Seed
	stops   [2]uint32
	numbers [2]float64
	path    [1]*Path
}

// Init empties the pair. It must not be copied afterwards.
func (p *LonePair) Init(options Options) {
	p.Source = Ends{seeds: p.seeds[0][:0], stops: p.stops[0:0:1]}
	p.Target = Ends{seeds: p.seeds[1][:0], stops: p.stops[1:1:2]}
	p.Answer = Answers{Distances: p.numbers[0:1]}
	if options.Lengths {
		p.Answer.Lengths = p.numbers[1:2]
	}
	if options.Paths {
		p.Answer.Paths = p.path[:]
	}
}
