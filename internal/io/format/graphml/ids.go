package graphml

import (
	"fmt"

	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// chooseGiven finds the attributes that only the user can pick.
func (r *graphML) chooseGiven() {
	o := r.in.Options
	if o.Length != "" {
		r.length = r.named(&r.edges, "WithLength", o.Length)
	}
	if o.ID != "" && (columns.Named(r.nodes.names(), o.ID) >= 0 || !o.SharedID && o.Coords == "" && o.ID != ownID) {
		r.id = r.named(&r.nodes, "WithIDColumn", o.ID)
		r.ids = map[uint32]string{}
	}
	if o.EdgeID != "" && (columns.Named(r.edges.names(), o.EdgeID) >= 0 || o.EdgeID != ownID) {
		r.edgeID = r.named(&r.edges, "WithEdgeIDColumn", o.EdgeID)
	}
	r.draft.Origin.EdgeIDs = o.EdgeID
}

// ownID names the id of the element itself, unless a key is called that.
const ownID = "id"

func (r *graphML) nameEdge(e text.Element) {
	name := e.Attribute(ownID)
	if r.edgeID != nil {
		name = r.edgeID.take()
	}
	r.draft.Details.Names.Put(int(r.seen)-1, []byte(name[:min(len(name), text.MaxID)]))
}

// rename calls each vertex by the attribute that the user named. It comes last,
// since an edge may come before its nodes.
func (r *graphML) rename() error {
	if r.id == nil {
		return nil
	}
	var names ids.Names
	for slot := range uint32(r.draft.Names.Count()) {
		id := r.ids[slot]
		if id == "" || len(id) > text.MaxID {
			return fmt.Errorf("node %s has no %s of 1 to %d bytes", text.Quote(r.draft.Names.ID(slot)), text.Quote(r.id.name), text.MaxID)
		}
		if names.Slot([]byte(id)) != slot {
			return fmt.Errorf("two nodes have the %s %s, so it cannot be their id", text.Quote(r.id.name), text.Quote(id))
		}
	}
	r.draft.Names = names
	r.in.Note("ids: attribute %s", text.Quote(r.id.name))
	r.in.MergeSpellings(r.draft)
	return nil
}
