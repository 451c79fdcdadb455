// Package parallel spreads a loop over the processors. It is safe for concurrent use.
package parallel

import (
	"runtime"
	"sync"
)

// Range is the length of the ranges that For hands out. It is enough work to outweigh
// the handing out, and each starts at a multiple of it.
const Range = 1 << 12

// For calls work on ranges that together cover 0 up to n, from as many
// goroutines as there are processors, and waits for them.
func For(n int, work func(from, to int)) {
	if n <= Range {
		work(0, n)
		return
	}
	starts := make(chan int, n/Range+1)
	for from := 0; from < n; from += Range {
		starts <- from
	}
	close(starts)
	var wg sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		wg.Go(func() {
			for from := range starts {
				work(from, min(from+Range, n))
			}
		})
	}
	wg.Wait()
}

// Do runs the jobs and waits for them: side by side if they are large enough to
// repay a goroutine each, and otherwise in turn.
func Do(large bool, jobs ...func()) {
	if !large {
		for _, job := range jobs {
			job()
		}
		return
	}
	var wg sync.WaitGroup
	for _, job := range jobs[1:] {
		wg.Go(job)
	}
	jobs[0]()
	wg.Wait()
}
