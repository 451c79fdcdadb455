// Package property runs property tests from a fixed seed, so that a commit passes or
// fails the same way each time. Only tests import it.
package property

import (
	"flag"
	"os"
	"testing"

	"pgregory.net/rapid"
)

const defaultSeed = "1"

// The flags are parsed after this, so -rapid.seed overrides the default too.
func init() {
	if os.Getenv("RAPID_SEED") != "" {
		return
	}
	if err := flag.Set("rapid.seed", defaultSeed); err != nil {
		panic(err)
	}
}

// Check fails t unless the property holds for every case that it draws.
func Check(t *testing.T, holds func(*rapid.T)) {
	t.Helper()
	rapid.Check(t, holds) //nolint:forbidigo // This is the seeded form.
}
