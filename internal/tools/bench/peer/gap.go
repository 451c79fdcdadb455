package peer

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"time"
)

// GAPLimit is the distance that GAP takes for infinity.
const GAPLimit = math.MaxInt32 / 2

// GAP runs the sssp program of the GAP benchmark suite on a .wsg file.
type GAP struct {
	Program, File string
	Threads       int
}

// GAPResult is what GAP says of a run. It prints no distances.
type GAPResult struct {
	Took     time.Duration // by its own clock, without reading the file
	Reached  int           // vertices
	Verified bool          // its own serial Dijkstra was asked, and agreed
}

var (
	gapTime    = regexp.MustCompile(`Trial Time:\s*([0-9.]+)`)
	gapReached = regexp.MustCompile(`reaches (\d+) nodes`)
	gapVerdict = regexp.MustCompile(`Verification:\s*(\w+)`)
)

// SSSP runs two trials, of which the first is a warm-up.
func (g GAP) SSSP(ctx context.Context, source uint32, delta int, verify bool) (GAPResult, error) {
	command := exec.CommandContext(ctx, g.Program, "-f", g.File, "-r", fmt.Sprint(source), "-d", fmt.Sprint(delta), "-n", "2", "-a")
	if verify {
		command.Args = append(command.Args, "-v")
	}
	command.Env = append(os.Environ(), fmt.Sprint("OMP_NUM_THREADS=", g.Threads))
	output, err := command.CombinedOutput()
	if err != nil {
		return GAPResult{}, fmt.Errorf("%s: %w: %.200q", g.Program, err, bytes.TrimSpace(output))
	}
	times := gapTime.FindAllSubmatch(output, -1)
	reached := gapReached.FindSubmatch(output)
	if len(times) != 2 || reached == nil {
		return GAPResult{}, fmt.Errorf("%s does not answer as GAP's sssp does: %.200q", g.Program, output)
	}
	var r GAPResult
	r.Took, err = time.ParseDuration(string(times[1][1]) + "s")
	if err != nil {
		return r, fmt.Errorf("%s: %w", g.Program, err)
	}
	r.Took = max(r.Took, 10*time.Microsecond) // its clock's last digit
	verdicts := gapVerdict.FindAllSubmatch(output, -1)
	failed := func(verdict [][]byte) bool { return string(verdict[1]) != "PASS" }
	r.Verified = len(verdicts) > 0 && !slices.ContainsFunc(verdicts, failed)
	r.Reached, err = strconv.Atoi(string(reached[1]))
	return r, err
}
