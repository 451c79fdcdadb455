package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
)

// outputFormats gives the format of the answers for each extension of --output.
var outputFormats = map[string]string{
	".csv": results.CSV, ".json": results.JSON, ".jsonl": results.JSON, ".ndjson": results.JSON, ".geojson": results.GeoJSON,
	".parquet": results.CSV, ".geoparquet": results.GeoJSON,
}

// checkOutput sets the format by the name of --output, and refuses to write over an input.
func (q *query) checkOutput(cmd *cobra.Command, args []string) error {
	if q.outputPath == "" || q.outputPath == "-" {
		return nil
	}
	inputs := slices.Clone(args)
	cmd.Flags().Visit(func(f *pflag.Flag) {
		if f.Name != "output" {
			inputs = append(inputs, f.Value.String())
		}
	})
	if slices.ContainsFunc(inputs, func(input string) bool { return sameFile(input, q.outputPath) }) {
		return fmt.Errorf("%s is being read; pick another name for --output", q.outputPath)
	}
	_, extension, packing := format.SplitName(q.outputPath)
	named, known := outputFormats[extension]
	given := cmd.Flags().Changed("format")
	switch {
	case packing != "" && format.Packers[packing] == nil:
		return errors.New("--output can be compressed as .gz, .xz or .zst")
	case !known && !given:
		return fmt.Errorf("give --format, or end --output with one of %s", strings.Join(slices.Sorted(maps.Keys(outputFormats)), ", "))
	case !given:
		q.output.Format = named
	case known && named != q.output.Format && (q.output.Format != results.GeoJSON || extension != ".parquet" && extension != ".json"):
		return fmt.Errorf("--format %s does not fit the name %s", q.output.Format, q.outputPath)
	}
	return nil
}

// toOutput sends what run writes to --output, if that is given. The file appears only
// once it is whole, which it also is if the call kept going past some bad pairs.
func (q *query) toOutput(ctx context.Context, wide bool, run func() error) error {
	if q.outputPath == "" || q.outputPath == "-" {
		return run()
	}
	var runErr error
	runInto := func(w io.Writer) (results.Table, error) {
		q.stdout, q.answersShow = w, false
		runErr = run()
		if runErr != nil && !errors.As(runErr, new(someFailed)) {
			return results.Table{}, runErr
		}
		return results.Table{Format: q.output.Format, Graph: q.Graph, Wide: wide}, nil
	}
	file := &format.Output{Context: ctx, Name: q.outputPath, Path: q.outputPath}
	saveErr := file.Save(func(out *format.Output) error {
		if _, extension, _ := format.SplitName(q.outputPath); strings.HasSuffix(extension, "parquet") {
			q.rawOutput = true
			return results.AsParquet(ctx, out, runInto)
		}
		_, err := runInto(out)
		return err
	})
	if saveErr != nil && (runErr == nil || errors.As(runErr, new(someFailed))) {
		return saveErr
	}
	return runErr
}
