package cluster

import (
	"errors"
	"fmt"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
)

// The most that a stream reserves, in an account that demands a size for each.
const (
	// queueBytes holds the tickets of a hundred plans.
	queueBytes = 4 << 20
	// jobBytes holds about a billion distances.
	jobBytes = 4 << 30
)

// streamSize returns the MaxBytes of a new stream, or 0 if the account demands none.
// It leaves half of what is free to other streams.
func streamSize(account *jetstream.AccountInfo, replicas int, most int64) int64 {
	tier, copies := account.Tier, int64(replicas)
	if own, tiered := account.Tiers[fmt.Sprint("R", replicas)]; tiered {
		tier, copies = own, 1 // A tier's limits count one copy.
	}
	limits := tier.Limits
	if !limits.MaxBytesRequired {
		return 0
	}
	if limits.StoreMaxStreamBytes > 0 {
		most = min(most, limits.StoreMaxStreamBytes)
	}
	if limits.MaxStore >= 0 {
		free := limits.MaxStore - int64(max(tier.ReservedStore, tier.Store))
		most = min(most, free/2/copies)
	}
	return max(most, 1)
}

const clearAdvice = "; ppsp-pipe jobs lists the jobs that the server keeps, and with --clear removes those that were interrupted"

// limitCauses says which setting lies behind a refusal, by the server's error code.
var limitCauses = map[jetstream.ErrorCode]string{
	10002: "the NATS account's storage (max_file) is full" + clearAdvice,
	10023: "the NATS server's storage (max_file_store) is full, or it has too few peers for --nats-replicas" + clearAdvice,
	10026: "the NATS account allows no more consumers (max_consumers)",
	10027: "the NATS account allows no more streams (max_streams)" + clearAdvice,
	10047: "the storage of the NATS account (max_file) or server (max_file_store) is full" + clearAdvice,
	10074: "--nats-replicas needs a NATS cluster",
	10120: "the NATS account has no tier for this number of replicas (--nats-replicas)",
}

// nameLimit makes the refusal at a limit final, and names the setting. It returns any
// other error as it is.
func nameLimit(err error) error {
	const storeFailed = 10077
	refusal, refused := errors.AsType[*jetstream.APIError](err)
	if !refused || isFinal(err) {
		return err
	}
	cause := limitCauses[refusal.ErrorCode]
	if refusal.ErrorCode == storeFailed && strings.Contains(refusal.Description, "maximum bytes") {
		cause = "a stream is full: with max_bytes_required it gets half of what max_file has free, and disk_max_stream_bytes at most" + clearAdvice
	}
	if cause == "" {
		return err
	}
	return finalError{errors.New(cause)}
}
