// Package messages holds what crosses a boundary in a round: the coordinator's
// order, the batches of relaxations between shards, and the shards' reports.
// It is for those who write a driver of their own; see package pipeline to
// answer queries.
//
// A message belongs to its sender, which reuses it. Receivers only read it.
package messages

import (
	"github.com/ppsp-pipe/ppsp/internal/engine/protocol"
	"github.com/ppsp-pipe/ppsp/internal/sealed"
)

// Order starts a round: it gives each search its threshold θ and its prune
// bounds. Every shard gets the same one.
type Order sealed.Box[protocol.Order]

// Report ends a shard's round: it gives the meetings found, and each search's
// least pending key and counts.
type Report sealed.Box[protocol.Report]

// Batch is the relaxations that one shard sends another in a round.
type Batch sealed.Box[protocol.Batch]

// To returns the number of the shard that must get the batch in the next round.
func (b *Batch) To() int { return sealed.Open(b).To }
