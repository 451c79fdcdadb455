// Package parallel spreads a loop over the processors. It is safe for concurrent use.
package parallel

import (
	"runtime"
	"sync"
)

// For calls work on ranges that together cover 0 up to n, from as many
// goroutines as there are processors, and waits for them.
func For(n int, work func(from, to int)) {
	const size = 1 << 12
	if n <= size {
		work(0, n)
		return
	}
	starts := make(chan int, n/size+1)
	for from := 0; from < n; from += size {
		starts <- from
	}
	close(starts)
	var wg sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		wg.Go(func() {
			for from := range starts {
				work(from, min(from+size, n))
			}
		})
	}
	wg.Wait()
}
