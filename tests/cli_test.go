package tests

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// TestCommandLine builds the command once, and tries it as users do.
func TestCommandLine(t *testing.T) {
	c := buildCommand(t)
	t.Run("scripts", c.scriptsPass)
	t.Run("files", c.readsAwkwardFiles)
	t.Run("manual", c.manualIsTrue)
	t.Run("a producer that waits gets each answer", c.answersPromptly)
	t.Run("a closed output ends the run quietly", c.endsWithItsReader)
	t.Run("an interrupt keeps the output whole", c.endsOnInterrupt)
	t.Run("a timeout ends a wait for input", c.timesOutWaiting)
	t.Run("a stalled reader does not keep the run from ending", c.endsDespiteAStalledReader)
	t.Run("an interrupted convert stops between rows", c.convertStopsBetweenRows)
	t.Run("a hang-up leaves no temporary file", c.aHangUpLeavesNoFile)
}

// builtCommand is the path of the ppsp-pipe binary.
type builtCommand string

const exampleTown = "../docs/examples/town.csv"

func buildCommand(t *testing.T) builtCommand {
	// Looking at the sources makes go test's cache depend on them.
	require.NoError(t, filepath.WalkDir("..", func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && entry.Name() != ".." && entry.Name()[0] == '.' {
			return fs.SkipDir
		}
		return err
	}))
	folder := t.TempDir()
	said, err := exec.Command("go", "build", "-o", folder, "-ldflags", "-s -X main.version=v9.9.9", "../cmd/ppsp-pipe").CombinedOutput()
	require.NoError(t, err, "%s", said)
	return builtCommand(filepath.Join(folder, "ppsp-pipe"))
}

func (c builtCommand) searchPath() string {
	return filepath.Dir(string(c)) + string(os.PathListSeparator) + os.Getenv("PATH")
}

// scriptsPass runs testdata/cli/*.txtar, each beside a copy of docs/examples.
// They have two commands of their own:
//
//	exits CODE ARGS...   ppsp-pipe ARGS must end with that code
//	json FILE            FILE must be a sequence of JSON values
func (c builtCommand) scriptsPass(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:           "testdata/cli",
		UpdateScripts: os.Getenv("PPSP_UPDATE") != "",
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", c.searchPath())
			return os.CopyFS(env.WorkDir, os.DirFS("../docs/examples"))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				code := 0
				if err := ts.Exec("ppsp-pipe", args[1:]...); err != nil {
					code = err.(*exec.ExitError).ExitCode() //nolint:errorlint // Exec does not wrap.
				}
				if strconv.Itoa(code) != args[0] {
					ts.Fatalf("the exit code is %d", code)
				}
			},
			"json": func(ts *testscript.TestScript, _ bool, args []string) {
				for values := json.NewDecoder(strings.NewReader(ts.ReadFile(args[0]))); ; {
					if ts.Check(values.Decode(new(json.RawMessage))); !values.More() {
						return
					}
				}
			},
		},
	})
}

// liveBatch is a batch on the example town, with pipes at both ends.
type liveBatch struct {
	*exec.Cmd
	pairs   io.WriteCloser
	output  io.Closer
	answers *bufio.Reader
	said    bytes.Buffer
}

func (c builtCommand) startBatch(t *testing.T, flags ...string) *liveBatch {
	b := &liveBatch{Cmd: exec.CommandContext(t.Context(), string(c), append([]string{"batch", exampleTown, "-"}, flags...)...)}
	var err error
	b.pairs, err = b.StdinPipe()
	require.NoError(t, err)
	output, err := b.StdoutPipe()
	require.NoError(t, err)
	b.output, b.answers, b.Stderr = output, bufio.NewReader(output), &b.said
	require.NoError(t, b.Start())
	return b
}

func (b *liveBatch) ask(t *testing.T, pair string) string {
	fmt.Fprintln(b.pairs, pair)
	answer, err := b.answers.ReadString('\n')
	require.NoError(t, err)
	return answer
}

func (c builtCommand) answersPromptly(t *testing.T) {
	b := c.startBatch(t, "--format", "json", "--keep-going")
	assert.Contains(t, b.ask(t, "Station,Park"), `"distance":14,`)
	assert.Contains(t, b.ask(t, "Station,Nowhere"), `"status":"error"`)
	assert.Contains(t, b.ask(t, "Mill,Park"), `"distance":8,`)
	require.NoError(t, b.pairs.Close())
	require.Error(t, b.Wait())
	assert.Equal(t, 1, b.ProcessState.ExitCode())
}

func (c builtCommand) endsWithItsReader(t *testing.T) {
	b := c.startBatch(t)
	b.ask(t, "Station,Park")
	require.NoError(t, b.output.Close())
	for err := error(nil); err == nil; {
		_, err = fmt.Fprintln(b.pairs, "Station,Park")
	}
	require.NoError(t, b.Wait())
	assert.Empty(t, b.said.String())
}

func (c builtCommand) endsOnInterrupt(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be sent an interrupt")
	}
	b := c.startBatch(t, "--format", "geojson", "--coords", "../docs/examples/town-coords.csv")
	first := b.ask(t, "Station,Park")
	require.NoError(t, b.Process.Signal(os.Interrupt))
	rest, err := io.ReadAll(b.answers)
	require.NoError(t, err)
	require.Error(t, b.Wait())
	assert.Equal(t, 130, b.ProcessState.ExitCode())
	var collection struct{ Features []json.RawMessage }
	require.NoError(t, json.Unmarshal(append([]byte(first), rest...), &collection))
	assert.Len(t, collection.Features, 1)
}

func (c builtCommand) timesOutWaiting(t *testing.T) {
	b := c.startBatch(t, "--timeout", "100ms")
	require.Error(t, b.Wait())
	assert.Equal(t, 1, b.ProcessState.ExitCode())
	assert.Equal(t, "ppsp-pipe: not finished within --timeout 100ms\n", b.said.String())
}
