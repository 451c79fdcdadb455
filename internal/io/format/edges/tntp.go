package edges

import (
	"errors"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/source/tntp"
)

// readTNTP reads a network of the Transportation Networks collection. The nodes
// below its FIRST THRU NODE are zones, which a route may not pass through.
func readTNTP(in *format.Input, d *build.Draft) error {
	links, isNetwork := tntp.Count(in.Text, "NUMBER OF LINKS")
	if !isNetwork {
		return errors.New("this TNTP file has no <NUMBER OF LINKS>, so it is not the network; that is the _net.tntp file")
	}
	count, err := readEdgeRows(in, d, 0)
	if err != nil {
		return err
	}
	if err := (format.Claim{Edges: links}).CheckEdges(count); err != nil {
		return err
	}
	zones, _ := tntp.Count(in.Text, "NUMBER OF ZONES")
	firstThrough, _ := tntp.Count(in.Text, "FIRST THRU NODE")
	if err := in.CheckRoom(0, min(max(zones, firstThrough), layout.MaxVertices)); err != nil {
		return err
	}
	// A table of trips may name a zone that has no links. Some networks number theirs otherwise.
	if _, fromOne := d.Names.FindNumber(1); fromOne {
		for zone := int64(1); zone <= zones; zone++ {
			d.Names.NumberSlot(zone)
		}
	}
	var barriers []uint32
	for zone := int64(1); zone < firstThrough; zone++ {
		if slot, ok := d.Names.FindNumber(zone); ok {
			barriers = append(barriers, slot)
		}
	}
	if barriers != nil {
		d.Rules = &rules.Rules{Barriers: barriers}
		in.Note("zones: %d, which a route may begin or end at but not pass through", len(barriers))
	}
	return nil
}
