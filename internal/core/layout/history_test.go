package layout

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestALongHistoryStaysShortAndRemembersALowering(t *testing.T) {
	var built *History
	raised, lowered := built.then(false), built.then(true)
	for range 3 * mostLinks {
		raised, lowered = raised.then(false), lowered.then(false)
	}
	assert.True(t, raised.NoLighterThan(built))
	assert.False(t, lowered.NoLighterThan(built))
	assert.False(t, lowered.NoLighterThan(raised))
	links := 0
	for h := raised; h != nil; h = h.before {
		links++
	}
	assert.LessOrEqual(t, links, mostLinks+1)
}
