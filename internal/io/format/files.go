package format

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// WithFile calls use with the file at path as an input, and names that file in
// the error.
func WithFile(ctx context.Context, path string, o *Options, use func(*Input) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // It was only read.
	info, err := file.Stat()
	if err != nil {
		return err
	}
	in := &Input{Context: ctx, Options: o, Name: path, Path: path}
	if info.IsDir() {
		return in.Place(errors.New("this is a folder, not a file"))
	}
	if info.Mode().IsRegular() {
		in.file, in.size = file, info.Size()
	}
	if err := in.Start(file); err != nil {
		return in.Place(err)
	}
	return in.Place(use(in))
}

// Place names this input in an error that is about its content.
func (in *Input) Place(err error) error {
	switch {
	case err == nil:
		return nil
	case in.Context.Err() != nil:
		return in.Context.Err()
	case errors.Is(err, layout.ErrBadOption):
		return err
	}
	return text.InFile(in.Name, err)
}

// Beside returns the file that lies next to path with another extension,
// compressed or not, or "".
func Beside(path, extension string) string {
	if path == "" {
		return ""
	}
	stem, _, packing := SplitName(path)
	for _, suffix := range []string{packing, "", ".gz", ".bz2", ".xz", ".zst"} {
		if info, err := os.Stat(stem + extension + suffix); err == nil && info.Mode().IsRegular() {
			return stem + extension + suffix
		}
	}
	return ""
}

// WithCompanion reads a file that goes with the graph's. Its dialect is its own,
// so of the options for tables only the decimal mark holds for it.
func (in *Input) WithCompanion(path string, use func(*Input) error) error {
	o := *in.Options
	o.Format, o.SQL = "", ""
	o.Header, o.Delimiter = nil, 0
	o.Progress = nil
	return WithFile(in.Context, path, &o, use)
}

// variantLetter matches a word of one letter inside a name, as the t of road-t.NY.
var variantLetter = regexp.MustCompile(`[-_][a-z][-_.]`)

// ExpectCoordinates says that the format keeps its coordinates in a file beside the
// graph's, with the given extension. Variants of a graph, such as by time and by
// distance, may share one: it is then the only file whose name differs in that letter.
func (in *Input) ExpectCoordinates(extension string) {
	in.CoordsBeside = Beside(in.Path, extension)
	folder, name := filepath.Split(in.Path)
	stem, _, _ := SplitName(name)
	at := variantLetter.FindStringIndex(stem)
	if in.CoordsBeside != "" || at == nil {
		return
	}
	var found []string
	for letter := 'a'; letter <= 'z'; letter++ {
		if path := Beside(folder+name[:at[0]+1]+string(letter)+name[at[1]-1:], extension); path != "" {
			found = append(found, path)
		}
	}
	if len(found) == 1 {
		in.CoordsBeside = found[0]
	}
}

// SplitName takes "a/b.GR.gz" apart into "a/b", ".gr" and ".gz".
func SplitName(name string) (stem, extension, packing string) {
	if last := filepath.Ext(name); Packers[strings.ToLower(last)] != nil || strings.EqualFold(last, ".bz2") {
		name, packing = strings.TrimSuffix(name, last), strings.ToLower(last)
	}
	extension = filepath.Ext(name)
	return strings.TrimSuffix(name, extension), strings.ToLower(extension), packing
}
