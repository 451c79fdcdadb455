package csr

import (
	"encoding/binary"
	"errors"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
)

// The unweighted binary format of GBBS and the tools built on ParlayLib: three
// 64-bit numbers (vertices, arcs, and the size in bytes of the whole), then
// binaryRows. A directed graph may have its reverse appended in the same form.

const gbbsHeader = 24

func gbbsRows(data []byte) (rows binaryRows, ok bool) {
	if len(data) < gbbsHeader {
		return rows, false
	}
	le := binary.LittleEndian
	rows = binaryRows{vertices: le.Uint64(data), arcs: le.Uint64(data[8:])}
	return rows, le.Uint64(data[16:]) == gbbsHeader+rows.size()
}

func sniffGBBS(in *format.Input) bool {
	_, ok := gbbsRows(in.Head)
	return ok
}

func readGBBS(in *format.Input, d *build.Draft) error {
	data, release, err := in.Bytes()
	if err != nil {
		return err
	}
	defer release()
	rows, ok := gbbsRows(data)
	if !ok {
		return errors.New("the header is not that of an unweighted GBBS graph")
	}
	size := gbbsHeader + rows.size()
	if !rows.plausible() || uint64(len(data)) != size && uint64(len(data)) != 2*size {
		return rows.misfit(len(data))
	}
	in.Note("weight: 1 for each edge")
	return rows.read(in, data[gbbsHeader:], d)
}
