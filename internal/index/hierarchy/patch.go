package hierarchy

import "slices"

// fanOut is the width of the two lower levels of a patch.
const fanOut = 64

type (
	patchLeaf[W lane]   [fanOut]*row[W]
	patchBranch[W lane] [fanOut]*patchLeaf[W]
)

// patch maps ranks to the rows that repairs have replaced. It is a tree of three
// levels, and a version copies only the nodes on the way to the rows that it changes.
type patch[W lane] struct {
	branches  []*patchBranch[W]
	shortcuts int // in all the rows
}

// row returns the row of r, or nil if it has not been replaced.
func (p *patch[W]) row(r uint32) *row[W] {
	if leaf := p.leaf(r); leaf != nil {
		return leaf[r%fanOut]
	}
	return nil
}

func (p *patch[W]) leaf(r uint32) *patchLeaf[W] {
	if branch := p.branch(r); branch != nil {
		return branch[r/fanOut%fanOut]
	}
	return nil
}

func (p *patch[W]) branch(r uint32) *patchBranch[W] {
	if i := int(r / (fanOut * fanOut)); i < len(p.branches) {
		return p.branches[i]
	}
	return nil
}

// fork returns a copy that can be changed with set.
func (p *patch[W]) fork(vertices int) patch[W] {
	if p.branches == nil {
		return patch[W]{branches: make([]*patchBranch[W], vertices/(fanOut*fanOut)+1)}
	}
	return patch[W]{slices.Clone(p.branches), p.shortcuts}
}

// set replaces the row of r in a fork of base, and leaves base as it is.
func (p *patch[W]) set(base *patch[W], r uint32, replacement *row[W]) {
	if p.row(r) == nil {
		p.shortcuts += len(replacement.Weights)
	}
	branch := own(&p.branches[r/(fanOut*fanOut)], base.branch(r))
	leaf := own(&branch[r/fanOut%fanOut], base.leaf(r))
	leaf[r%fanOut] = replacement
}

// own returns the node in a slot, after putting a copy there if it is the shared one.
func own[Node any](slot **Node, shared *Node) *Node {
	if *slot == shared {
		*slot = new(Node)
		if shared != nil {
			**slot = *shared
		}
	}
	return *slot
}
