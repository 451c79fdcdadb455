package format

import (
	"io"

	"github.com/edsrzf/mmap-go"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
)

// Bytes returns all the bytes of a binary input, which are read-only and valid
// until release. It maps a plain file, and reads anything else.
func (in *Input) Bytes() (data []byte, release func(), err error) {
	if in.file != nil && in.Options.Detached {
		data = column.Large[uint8](int(in.size))
		_, err = io.ReadFull(in.Content, data)
		return data, func() {}, err
	}
	if in.file != nil {
		if mapping, err := mmap.Map(in.file, mmap.RDONLY, 0); err == nil { // Not every file system can.
			if in.Options.Progress != nil {
				in.Options.Progress(in.size, in.size)
			}
			return mapping, func() { _ = mapping.Unmap() }, nil // Nothing was written, so nothing can be lost.
		}
	}
	data, err = io.ReadAll(in.Budget.Keep(in.Content))
	return data, func() {}, err
}
