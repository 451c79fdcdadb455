package messages

// Relaxation offers Vertex the label Distance, by an arc from Parent.
type Relaxation struct {
	Vertex, Parent uint32
	Distance       float64
}

// Batch is the relaxations that one shard sends another in a round. A driver may
// cut, repeat and reorder batches, so long as all arrive for the next round.
type Batch struct {
	Sender, Receiver int // shard numbers
	Items            []Relaxation
	Runs             []Run
}

// To returns the number of the shard that must get the batch in the next round.
func (b *Batch) To() int { return b.Receiver }

// Run says that a Batch's Items, from the End of the run before up to this one's,
// belong to Search.
type Run struct{ Search, End uint32 }
