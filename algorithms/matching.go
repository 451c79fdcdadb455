package algorithms

// konigCover finds a greatest matching by Hopcroft–Karp. By König's theorem, a
// least cover is then the forward nodes that no alternating path from an
// unmatched forward node reaches, and the mates of those that one does.
func (c *coverer) konigCover(part []uint32) {
	for _, n := range part {
		c.mate[n] = none
	}
	for c.layer(part) {
		for _, n := range part {
			if !c.nodes[n].backward && c.mate[n] == none {
				c.augment(n)
			}
		}
	}
	c.chosen = c.chosen[:0]
	for _, n := range part {
		switch {
		case c.nodes[n].backward:
		case c.number[n] == none:
			c.chosen = append(c.chosen, n)
		case c.mate[n] != none:
			c.chosen = append(c.chosen, c.mate[n])
		}
	}
}

// layer numbers the forward nodes by their distance along alternating paths
// from the unmatched ones, and reports whether such a path can be augmented.
func (c *coverer) layer(part []uint32) (augmentable bool) {
	queue := c.chosen[:0]
	for _, n := range part {
		c.number[n] = none
		if !c.nodes[n].backward && c.mate[n] == none {
			c.number[n] = 0
			queue = append(queue, n)
		}
	}
	for i := 0; i < len(queue); i++ {
		n := queue[i]
		for _, e := range c.at(n) {
			if next := c.mate[c.other(e, n)]; next == none {
				augmentable = true
			} else if c.number[next] == none {
				c.number[next] = c.number[n] + 1
				queue = append(queue, next)
			}
		}
	}
	c.chosen = queue
	return augmentable
}

// augment matches a forward node along the layers, if it can. A node is tried
// once in a phase.
func (c *coverer) augment(n uint32) bool {
	depth := c.number[n]
	c.number[n] = none
	for _, e := range c.at(n) {
		other := c.other(e, n)
		if next := c.mate[other]; next == none || c.number[next] == depth+1 && c.augment(next) {
			c.mate[n], c.mate[other] = other, n
			return true
		}
	}
	return false
}
