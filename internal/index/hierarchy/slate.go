package hierarchy

import "github.com/ppsp-pipe/ppsp/internal/index/hierarchy/minplus"

// slate is the best paths so far between one vertex and its ancestors, by the depth
// of the ancestor. Customizing a vertex and labelling one both fill a slate, by
// relaxing the shortcuts of one vertex after another.
type slate[W lane] struct {
	vector[W]
	via []uint32 // the vertex whose shortcut ended each path
}

func newSlate[W lane](height int, lengths bool) slate[W] {
	return slate[W]{newVector[W](height, lengths), make([]uint32, height)}
}

// newVector returns count zeros, with any lengths just behind the weights.
func newVector[W lane](count int, lengths bool) vector[W] {
	if !lengths {
		return vector[W]{Weights: make([]W, count)}
	}
	both := make([]W, 2*count)
	return vector[W]{Weights: both[:count], Lengths: both[count:]}
}

// relax offers each ancestor a path of the given weight to the vertex via, and on
// along a shortcut from there. It leaves the lengths alone.
func (s *slate[W]) relax(depths []uint16, onward []W, weight W, via uint32) {
	best := s.Weights
	vias := s.via[:len(best)]
	onward = onward[:len(depths)]
	for i, depth := range depths {
		sum, last := weight+onward[i], vias[depth]
		if sum < best[depth] { // This compiles to no branch.
			last = via
		}
		best[depth], vias[depth] = min(best[depth], sum), last
	}
}

// carry is relax with lengths.
func (s *slate[W]) carry(depths []uint16, onward vector[W], weight, length W, via uint32, slack minplus.Slack) {
	best := s.Weights
	weights := onward.Weights[:len(depths)]
	for i, depth := range depths {
		sum := weight + weights[i]
		if float64(sum) > float64(best[depth])*float64(slack) {
			continue
		}
		sumLength := length + onward.Lengths[i]
		if slack.Prefers(float64(sum), float64(sumLength), float64(best[depth]), float64(s.Lengths[depth])) {
			s.Lengths[depth], s.via[depth] = sumLength, via
		}
		best[depth] = min(best[depth], sum)
	}
}

// relaxWeights is relax without the vias, and so without a branch.
func relaxWeights[W lane](best []W, depths []uint16, onward []W, weight W) {
	onward = onward[:len(depths)]
	for i, depth := range depths {
		best[depth] = min(best[depth], weight+onward[i])
	}
}
