package cluster

import (
	"context"
	"fmt"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
)

// readFailures takes note of the items that workers could not answer. They are missing
// from then on, and so are queued again.
func (p *plan) readFailures() error {
	for len(p.failures) > 0 {
		var failure wire.Failure
		err := wire.Unmarshal((<-p.failures).Data, &failure)
		if err != nil || !below(len(p.items))(failure.Item) || p.items[failure.Item].done {
			continue
		}
		item := &p.items[failure.Item]
		item.cause = fmt.Sprintf("worker %q says: %q", failure.WorkerName, failure.Cause)
		if failure.Final {
			return finalError{fmt.Errorf("work item %d of %d was given up; %s", failure.Item+1, len(p.items), item.cause)}
		}
		if !p.warnedOf[failure.WorkerId] {
			p.warnedOf[failure.WorkerId] = true
			p.logf("an item is left to other workers, as %s", item.cause)
		}
		if item.failedBy == nil {
			item.failedBy = map[string]bool{}
			item.firstFailure = time.Now()
		}
		item.failedBy[failure.WorkerId] = true
		item.submissions = 0
	}
	return nil
}

// checkWorkers fails if there is no worker, or if for a whole timeout there has been
// none that could answer some item.
func (p *plan) checkWorkers(ctx context.Context) error {
	if _, err := p.client.find(ctx); err != nil {
		return finalError{fmt.Errorf("%w; the same command will resume", err)}
	}
	for i := range p.items {
		item := &p.items[i]
		if item.done || item.failedBy == nil || time.Since(item.firstFailure) < p.Timeout {
			continue
		}
		anyUntried := func(r *roster) bool {
			for id := range r.all {
				if !item.failedBy[id] {
					return true
				}
			}
			return false
		}
		r, err := p.ping(ctx, p.client.part, p.poll(), anyUntried)
		if err != nil || anyUntried(r) || len(r.all) == 0 {
			return err // The other items can wait for a later silence.
		}
		return finalError{fmt.Errorf("work item %d of %d failed on every worker; %s", i+1, len(p.items), item.cause)}
	}
	return nil
}
