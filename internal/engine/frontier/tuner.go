package frontier

// The benchmark's delta suite checks these against fixed widths.
const (
	// minSample is the fewest scans by which a width is judged.
	minSample = 1024

	// If more than one scan in two is a rescan, the width is far out: it is divided
	// by steepCut. If more than one in twelve is, it is halved. If fewer than one in
	// 64 is, there is room to double it.
	farTooWide = 2
	tooWide    = 12
	narrow     = 64
	steepCut   = 16

	// minBucketsPassed keeps a bucket a small part of the keys passed so far. The
	// radius moves a bucket at a time, so a wider one would delay the search's end.
	minBucketsPassed = 16
	// rewindBuckets is how far behind the window a key must be to move it back.
	rewindBuckets = 4
)

// Tuner adapts the bucket width of one Queue. Wide buckets give full chunks,
// which are the cheapest to scan. But a bucket is scanned in no order, so in one
// that is too wide, vertices are scanned before their labels are final and must
// be scanned again: a rescan.
type Tuner struct {
	maxWidth float64

	// The sample by which the width will be judged, once it has sampleSize scans.
	scans, rescans, chunks int
	sampleSize             int

	firstTop     float64 // highestTop when the width was first judged; +Inf until then
	highestTop   float64 // where the highest bucket scanned so far ends
	scansBehind  int     // scans in lower buckets since then
	sinceRebuild int     // scans since the queue was last rebuilt
}

// Start readies the tuner for a new search. It will widen no bucket beyond maxWidth.
func (t *Tuner) Start(maxWidth float64) {
	*t = Tuner{maxWidth: maxWidth, sampleSize: minSample, firstTop: inf}
}

// Warm reports whether the search has gone on long enough for its width to be judged.
func (t *Tuner) Warm() bool { return t.firstTop < inf }

// Sample returns the scans and rescans since the width was last judged.
func (t *Tuner) Sample() (scans, rescans int) { return t.scans, t.rescans }

// Record notes the scan of a chunk from the bucket that ends at top. It reports
// whether the chunk was late: behind a bucket that was scanned before. Only a
// message can put entries there, so the width is not blamed for their rescans.
// A search that stays behind for long has its real frontier there, and is not late.
func (t *Tuner) Record(top float64, scans, rescans int) (late bool) {
	t.sinceRebuild += scans
	t.scansBehind += scans
	if top < t.highestTop && t.scansBehind < 2*t.sampleSize {
		return true
	}
	t.highestTop = top
	t.scansBehind = 0
	t.scans += scans
	t.rescans += rescans
	t.chunks++
	return false
}

// Tune judges the width if the sample is complete, and rebuilds q if it changes.
func (t *Tuner) Tune(q *Queue) {
	if t.scans >= t.sampleSize {
		t.judge(q)
	}
}

func (t *Tuner) judge(q *Queue) {
	t.firstTop = min(t.firstTop, t.highestTop)
	if width := t.betterWidth(q.width); width != q.width {
		q.rebuild(width)
		t.sinceRebuild = 0
		t.highestTop = 0
	}
	t.scans = 0
	t.rescans = 0
	t.chunks = 0
	// A rebuild moves every entry, so the next sample is large enough to pay for one.
	t.sampleSize = max(minSample, 2*q.size)
}

func (t *Tuner) betterWidth(width float64) float64 {
	fewRescans := narrow*t.rescans < t.scans
	chunksHalfEmpty := t.scans < t.chunks*ChunkSize/2
	widest := min(t.maxWidth, (t.highestTop-t.firstTop)/minBucketsPassed)
	switch {
	case farTooWide*t.rescans > t.scans:
		return width / steepCut
	case tooWide*t.rescans > t.scans:
		return width / 2
	case fewRescans && chunksHalfEmpty && 2*width <= widest:
		return 2 * width
	}
	return width
}

// Rewind moves the window of q back if its least key is far behind it. Messages
// that arrive there all share the first bucket, and would be scanned in no order.
func (t *Tuner) Rewind(q *Queue, least float64) {
	farBehind := least < q.base-rewindBuckets*q.width
	paidFor := 2*t.sinceRebuild >= q.size
	if farBehind && paidFor {
		q.rebuild(q.width)
		t.sinceRebuild = 0
	}
}
